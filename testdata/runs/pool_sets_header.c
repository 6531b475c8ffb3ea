/* A pool may set the members of a piece, or copy a whole struct to it, before it hands it out. */
#include <stddef.h>
#include <string.h>
int a, b;
struct object { int *owner; int *value; };
static _Alignas(16) char memory[1024];
static char *cursor = memory;

static void *make(size_t size)
{
    struct object *o = (struct object *)cursor;
    cursor += (size + 15) & ~(size_t)15;
    o->owner = &a;
    return o;
}

static void *duplicate(const void *from, size_t size)
{
    char *piece = cursor;
    cursor += (size + 15) & ~(size_t)15;
    memcpy(piece, from, size);
    return piece;
}

int main(void)
{
    struct object *first = make(sizeof *first);
    first->value = &b;
    struct object copy = *first;
    struct object *second = duplicate(first, sizeof *second);
    return *first->owner + *copy.owner + *second->owner + *second->value;
}
