/* A node that heads a list is on it, so its removal does not return early. */
#include <stdlib.h>

struct list { struct node *head; };
struct node { struct node *next; struct list *owner; };

static void take_out(struct node *n)
{
    if (!n->owner)
        return;
    if (n->owner->head == n)
        n->owner->head = n->next;
    n->owner = NULL;
}

void clear(struct list *l)
{
    while (l->head) {
        struct node *n = l->head;

        take_out(n);
        free(n);
    }
}
