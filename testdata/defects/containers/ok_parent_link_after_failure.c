/* The child points to its parent, and does not own it. */
#include <stdlib.h>

struct node { struct node *parent, *child; };

int declare(const char *name);

int wrap(struct node *child, struct node **out)
{
    struct node *n = calloc(1, sizeof *n);

    if (!n)
        return -1;
    n->child = child;
    child->parent = n;
    if (declare("wrapper") < 0)
        goto fail;
    *out = n;
    return 0;
fail:
    free(n);
    return -1;
}
