/* An allocator that falls back on malloc. What it keeps in free blocks stays out of the program's objects. */
#include <stdlib.h>

int code, data;
struct free_block { size_t size; struct free_block *next; };
struct section { int *contents; void *owner; };
struct symbol { int *address; void *home; };
static struct free_block *free_list;

static void *take(size_t size)
{
    struct free_block *b = free_list;
    if (!b || b->size < size) return malloc(size);
    free_list = b->next;
    return &b->next;
}

static void give_back(void *p)
{
    struct free_block *b = (struct free_block *)((size_t *)p - 1);
    b->next = free_list;
    free_list = b;
}

int main(int argc, char **argv)
{
    struct section *s = take(sizeof *s);
    struct symbol *y = take(sizeof *y);
    s->contents = &code;
    y->address = &data;
    y->home = s;
    struct section *h = y->home;        // want h -> heap@27
    int *t = h->contents;               // want t -> code
    int *u = y->address;                // want u -> data
    if (argc > 1) give_back(s), give_back(y);
    return *t + *u;
}
