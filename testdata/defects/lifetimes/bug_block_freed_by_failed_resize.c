#include <stdlib.h>

struct cache { char *bytes; size_t size; };

static void *resize_or_free(void *block, size_t size)
{
    void *moved = realloc(block, size);

    if (!moved && size)
        free(block);
    return moved;
}

void grow(struct cache *c)
{
    char *moved = resize_or_free(c->bytes, c->size);

    if (!moved)
        free(c->bytes); // expect: double-free
    c->bytes = moved;
}
