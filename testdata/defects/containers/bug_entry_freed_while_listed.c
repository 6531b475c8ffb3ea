#include <stdlib.h>
#include <string.h>

struct link { struct link *next, *prev; };
struct item { int id; struct link link; };
struct store { struct link items; char **names; int count; };

int publish(int id);

static void insert(struct link *n, struct link *head)
{
    n->next = head->next;
    n->prev = head;
    head->next->prev = n;
    head->next = n;
}

int add_item(struct store *s)
{
    struct item *i = calloc(1, sizeof *i);

    if (!i)
        return -1;
    insert(&i->link, &s->items);
    if (publish(i->id) < 0) {
        free(i); // expect: double-free
        return -1;
    }
    return 0;
}

int add_name(struct store *s, const char *text)
{
    char *name = strdup(text);

    s->names[s->count++] = name;
    if (publish(s->count) < 0) {
        free(name); // expect: double-free
        return -1;
    }
    return 0;
}
