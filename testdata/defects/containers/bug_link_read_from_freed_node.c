#include <stdlib.h>

struct node { struct node *next; int key; };

void drop(struct node **link, int key)
{
    for (; *link; link = &(*link)->next) {
        if ((*link)->key == key) {
            free(*link);
            *link = (*link)->next; // expect: use-after-free
            return;
        }
    }
}
