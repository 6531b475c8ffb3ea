/* A new piece may lie in a chunk that is not the newest. */
#include <stdlib.h>
int a;
struct arena { char *at, *end; } first, second;
struct cell { int *value; };

static void *carve(struct arena *from, size_t size)
{
    size = (size + 15) & ~(size_t)15;
    if ((size_t)(from->end - from->at) < size) {
        if (!(from->at = malloc(4096))) abort();
        from->end = from->at + 4096;
    }
    from->at += size;
    return from->at - size;
}

int main(void)
{
    carve(&first, 16);
    carve(&second, 16);
    struct cell *cell = carve(&first, sizeof *cell);
    cell->value = &a;
    return *cell->value;
}
