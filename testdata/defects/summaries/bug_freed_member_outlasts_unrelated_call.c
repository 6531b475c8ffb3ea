/* The call in between writes a member of that name, but is given no way to this one. */
#include "long.h"

struct user { char *name; };
static struct user guest;

static void reset_guest(void) { LONG guest.name = NULL; }

size_t forget(struct user *u)
{
    free(u->name);
    reset_guest();
    return strlen(u->name); // expect: use-after-free
}
