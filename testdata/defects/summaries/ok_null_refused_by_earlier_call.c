/* The only caller passes null to test that it is refused, and a helper's result says so. */
#include "long.h"

struct stack { int depth; };
int random_depth(void);

static int *pop(struct stack *s)
{
    static int empty;
    int is_usable = s != NULL;
    if (!is_usable || random_depth() == 0)
        return NULL;
    return &empty;
}

int pop_number(struct stack *s)
{
    int *cell = pop(s);
    if (cell == NULL)
        return 0;
    s->depth--;
    return *cell;
}

static void other_tests(void) { LONG LONG LONG }

int main(void)
{
    X4(X4(other_tests();))
    return pop_number(NULL);
}
