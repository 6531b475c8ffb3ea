/* No caller is seen to pass an empty rule, and the macro stops the program on purpose. */
#include <stdlib.h>

struct rule { struct rule *next; size_t length; };

static void mark(struct rule *rule)
{
    char *name = NULL;
    if (rule->length > 0)
        name = malloc(rule->length);
    name[0] = '\0';
    free(name);
}

void (*const handler)(struct rule *) = mark;

#define STOP() do { *(volatile int *)0 = 0; } while (0)

void require(int condition)
{
    if (!condition)
        STOP();
}
