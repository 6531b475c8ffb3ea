/* Only some tables own their keys, and the caller knows that this one does not. */
#include <stdlib.h>

struct table { void (*drop_key)(void *); int duplicates; };

static int insert(struct table *t, int *key)
{
    if (t->drop_key)
        t->drop_key(key);
    return ++t->duplicates;
}

static void drop(void *key) { free(key); }
static struct table names = {drop, 0}, numbers;

int add(int is_name, int *key)
{
    static struct table *const tables[] = {&numbers, &names, &numbers, &numbers, &numbers, &numbers, &numbers, &numbers, &numbers};
    insert(tables[is_name], key);
    return is_name ? 0 : *key;
}
