/* Neither end of the defect is in a function that is followed at first. */
#include "long.h"

struct note { int size; };

static void discard(struct note *n) { LONG free(n); }
static void show(struct note *n) { LONG printf("%d\n", n->size); } // expect: use-after-free

void finish(struct note *n)
{
    discard(n);
    show(n);
}
