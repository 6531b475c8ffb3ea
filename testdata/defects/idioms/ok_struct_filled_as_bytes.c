/* The callee is recursive, so its inner call is not followed, and it fills the struct through a void pointer. */
#include <string.h>

struct stack { struct stack *below; const char *bytes; size_t top; };
struct entry { int *count; };

int pop(struct stack *stack, void *out, size_t size)
{
    if (stack->top < size) {
        struct entry link;
        pop(stack->below, &link, sizeof link);
        ++*link.count;
    }
    stack->top -= size;
    memcpy(out, stack->bytes + stack->top, size);
    return 0;
}
