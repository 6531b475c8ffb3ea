#include <stdlib.h>

struct job { struct job *next; };

static struct job *jobs;

int start(struct job *);

int submit(void)
{
    struct job *j = malloc(sizeof *j);

    if (!j)
        return -1;
    j->next = jobs;
    jobs = j;
    if (start(j) < 0) {
        free(j); // expect: double-free
        return -1;
    }
    return 0;
}

int submit_and_unlink(void)
{
    struct job *j = malloc(sizeof *j);

    if (!j)
        return -1;
    j->next = jobs;
    jobs = j;
    if (start(j) < 0) {
        jobs = j->next;
        free(j);
        return -1;
    }
    return 0;
}
