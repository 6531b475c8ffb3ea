/* The second call reads the freed block and frees it again, which is reported once. */
#include <stdlib.h>

struct tag { int kind; };
int tags;

static void tag_destroy(struct tag *t)
{
    tags -= t->kind; // expect: use-after-free
    free(t);
}

void twice(struct tag *t)
{
    tag_destroy(t);
    tag_destroy(t);
}
