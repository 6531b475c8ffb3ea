#include <stdlib.h>

struct header { struct header *next, *prev; };

static struct header *blocks;

int fill(void *);

static void *take(size_t size)
{
    struct header *h = malloc(sizeof *h + size);

    if (!h)
        abort();
    h->prev = NULL;
    h->next = blocks;
    if (blocks)
        blocks->prev = h;
    blocks = h;
    return h + 1;
}

static void give_back(void *block)
{
    struct header *h = (struct header *)block - 1;

    if (h->prev)
        h->prev->next = h->next;
    else
        blocks = h->next;
    if (h->next)
        h->next->prev = h->prev;
    free(h);
}

void work(void)
{
    void *scratch = take(8);

    fill(scratch);
    give_back(scratch);
}
