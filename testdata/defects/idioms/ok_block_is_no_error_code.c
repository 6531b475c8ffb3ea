/* The address of a new block never lies among the error codes. */
#include <stdlib.h>

struct mount { int id; };

extern struct mount root;

static int is_error(const void *p) { return (unsigned long)p >= (unsigned long)-4095; }

static void resolve(char *name, struct mount **out)
{
    if (!is_error(name))
        *out = &root;
}

int find(void)
{
    char *name = malloc(8);
    struct mount *m;

    if (!name)
        return -1;
    resolve(name, &m);
    free(name);
    return m->id;
}
