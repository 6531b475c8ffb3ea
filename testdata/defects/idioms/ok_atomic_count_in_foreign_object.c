/* Other code made the object, but its count is still no input. */
#include <stdlib.h>

struct job { int users, id; };
struct job *job_new(void);

static void job_put(struct job *j)
{
    if (__sync_sub_and_fetch(&j->users, 1))
        return;
    free(j);
}

int start(void)
{
    struct job *j = job_new();
    job_put(j);
    return j->id;
}
