/* Three callers rest on the same guess in one callee, so they are one finding. */
#include <stdlib.h>

struct item { int id; };
int is_duplicate(int id);

static int enter(struct item *it)
{
    if (is_duplicate(it->id))
        free(it);
    return 0;
}

int add_user(struct item *it) { return enter(it) + 1 ? it->id : 0; } // expect: use-after-free
int add_role(struct item *it) { return enter(it) + 2 ? it->id : 0; }
int add_type(struct item *it) { return enter(it) + 3 ? it->id : 0; }
