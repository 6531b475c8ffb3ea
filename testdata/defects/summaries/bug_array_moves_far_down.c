/* The realloc is five calls below the function that holds a pointer into the array. */
#include "long.h"

struct table { int *cells; size_t count, room; };

static void grow(struct table *t) { t->room = 2 * t->room + 1; t->cells = realloc(t->cells, t->room * sizeof *t->cells); }
static void ensure(struct table *t) { if (t->count == t->room) grow(t); }
static void append(struct table *t) { ensure(t); t->count++; }
static void declare(struct table *t) { append(t); }
static void define(struct table *t) { LONG declare(t); }

int first_then_define(struct table *t)
{
    int *first = t->cells;
    define(t);
    return *first; // expect: use-after-free
}
