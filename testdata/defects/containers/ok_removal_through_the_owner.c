/* The search loses track of which list the node is in, and has to guess that it is not the last. */
#include <stdlib.h>

struct list { struct node *last; };
struct node { struct node *prev; struct list *owner; };

int watch(struct node *);

static void take_out(struct node *n)
{
    if (n == n->owner->last)
        n->owner->last = n->prev;
}

int add(struct list *l)
{
    struct node *n = malloc(sizeof *n);

    if (!n)
        return -1;
    n->owner = l;
    n->prev = l->last;
    l->last = n;
    if (watch(n) < 0) {
        take_out(n);
        free(n);
        return -1;
    }
    return 0;
}
