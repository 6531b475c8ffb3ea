/* The call in between reaches the same object through a global, and replaces the member. */
#include "long.h"

struct user { char *name; };
static struct user *current;

static void rename_current(void) { LONG current->name = "nobody"; }

size_t forget(struct user *u)
{
    current = u;
    free(u->name);
    rename_current();
    return strlen(u->name);
}
