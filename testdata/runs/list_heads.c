/* A loop over a list ends on its head, taken for an entry, and may insert through that. */
#include <stddef.h>
struct link { struct link *next, *prev; };
#define entry_of(p, type, member) ({ void *bytes = (void *)(p); (type *)(bytes - offsetof(type, member)); })
#define each(pos, head, member) \
    for (pos = entry_of((head)->next, __typeof__(*pos), member); !is_head(&pos->member, head); pos = entry_of(pos->member.next, __typeof__(*pos), member))

int a, b, c;
struct item { int key; int *value; struct link link, children; } first = {1, &a}, second = {2, &b}, child = {3, &c};
struct owner { int *name; long count, flags, more; struct link items; } owner;

static int is_head(const struct link *at, const struct link *head) { return at == head; }
static void start(struct link *head) { head->next = head->prev = head; }

static void insert_before(struct link *item, struct link *at)
{
    item->next = at;
    item->prev = at->prev;
    at->prev->next = item;
    at->prev = item;
}

static void insert_in_order(struct item *item, struct link *head)
{
    struct item *at;
    each(at, head, link) if (at->key > item->key) break;
    insert_before(&item->link, &at->link);
}

int main(void)
{
    start(&owner.items);
    start(&first.children);
    insert_in_order(&first, &owner.items);
    insert_in_order(&second, &owner.items);
    insert_in_order(&child, &first.children);
    struct item *last = entry_of(owner.items.prev, struct item, link), *at;
    int sum = *last->value;
    each(at, &first.children, link) sum += *at->value;
    struct link *end = &at->link;
    return sum + (end->prev != &child.link);
}
