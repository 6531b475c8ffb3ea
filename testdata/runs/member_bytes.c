/* A copy of bytes takes a pointer from one member to another, or to a variable. */
#include <stddef.h>
#include <stdint.h>
int a, b, c;
struct pair { int *first, *second; } pair = {&a, &b};
struct holder { long count; int *item; } holder = {0, &c};
int *plain = &c;

static void copy_bytes(void *to, const void *from, size_t size)
{
    char *t = to;
    const char *f = from;
    while (size--) *t++ = *f++;
}

int main(void)
{
    copy_bytes(&holder.item, &pair.first, sizeof(int *));
    copy_bytes(&plain, (void *)((uintptr_t)&pair + sizeof(int *)), sizeof(int *));
    static struct ends { int *low, *high; } ends = {&a, &b};
    copy_bytes((void *)((uintptr_t)&ends + sizeof(int *)), &holder.item, sizeof(int *));
    return *holder.item + *plain + *ends.high;
}
