/* A piece that is given back does not become a part of what the arena is asked about later. */
#include <stdlib.h>

struct arena { char *at, *end; } arena;
struct node { struct node *next; };

static void *carve(struct arena *a, size_t size)
{
    size = (size + 15) & ~(size_t)15;
    if ((size_t)(a->end - a->at) < size) {
        if (!(a->at = malloc(4096))) abort();
        a->end = a->at + 4096;
    }
    a->at += size;
    return a->at - size;
}

static void rewind_to(struct arena *a, void *mark) { a->at = mark; }

int main(void)
{
    struct node *n = carve(&arena, sizeof *n);
    rewind_to(&arena, n);
    carve(&arena, 8);
    char *limit = arena.at;             // want limit -> heap@11
    return *limit;
}
