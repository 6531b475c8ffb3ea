/* The callee takes the name only when it succeeds, and then returns an index, which is never -1. */
#include <stdlib.h>

struct steps { int count; };

static int add_step(struct steps *s, char *name)
{
    if (s->count > 1000)
        return -1;
    free(name);
    return s->count++;
}

void compile(struct steps *s, char *name)
{
    if (add_step(s, name) == -1)
        free(name);
}
