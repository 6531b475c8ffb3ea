/* The listener may have other references, but its user is done with it. */
#include <stdlib.h>

struct listener { int references; void *argument; };

struct listener *listener_new(void);
void run(void);

static void listener_release(struct listener *listener)
{
    if (--listener->references == 0)
        free(listener);
}

int count_connections(void)
{
    int count = 0;
    struct listener *listener = listener_new();
    listener->argument = &count;
    if (count > 0)
        run();
    listener_release(listener);
    return count;
}
