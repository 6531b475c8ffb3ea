/* Unlinking a node changes the head of its list, though the callee is given only the node. */
#include "long.h"

struct link { struct link *next, *prev; };

static void unlink_node(struct link *node) { LONG node->prev->next = node->next; node->next->prev = node->prev; }

void drain(struct link *head)
{
    while (head->next != head) {
        struct link *node = head->next;
        unlink_node(node);
        free(node);
    }
}
