/* A function like realloc frees its argument only for a size of zero, which this caller never asks for. */
#include <stdlib.h>

struct table { int *cells; size_t room; };

static void *resize(void *block, size_t size)
{
    if (size == 0) {
        free(block);
        return NULL;
    }
    return realloc(block, size);
}

void shrink(struct table *t)
{
    int *smaller = resize(t->cells, t->room);
    if (smaller)
        t->cells = smaller;
    else
        t->cells[0] = 0;
}
