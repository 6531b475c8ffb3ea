/* The function that drops the reference has no result, though the one that calls it has. */
#include <stdlib.h>

struct task { int users, id; };

static int drop_is_last(struct task *t) { return t->users == t->id; }
static void task_put(struct task *t) { if (drop_is_last(t)) free(t); }
static int poll_task(struct task *t) { task_put(t); return 0; }

int wait_for(struct task *t)
{
    if (poll_task(t))
        return -1;
    return t->id;
}
