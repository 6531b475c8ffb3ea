/* A slab allocator has no cursor. It is known by the structs that it is asked for. */
#include <stdlib.h>

int one, two, three;
struct slab { unsigned used; char slots[64][32]; };
struct heap { struct slab *current; };
struct a { int *p; };
struct b { int *p; long n; };
struct c { int *p; long n, m; };

static void *slot(struct heap *h, size_t size)
{
    if (size > 32) abort();
    if (!h->current || h->current->used == 64) h->current = calloc(1, sizeof *h->current);
    struct slab *s = h->current;
    return s->slots[s->used++];
}

int main(void)
{
    struct heap h = { 0 };
    struct a *x = slot(&h, sizeof *x);
    struct b *y = slot(&h, sizeof *y);
    struct c *z = slot(&h, sizeof *z);
    x->p = &one;
    y->p = &two;
    z->p = &three;
    int *t = x->p;                      // want t -> one
    int *u = z->p;                      // want u -> three
    return *t + *u + *y->p;
}
