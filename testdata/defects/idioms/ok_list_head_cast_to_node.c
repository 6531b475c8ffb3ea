/* Unlinking the first node writes the head, through a pointer of the node's type. */
#include <stdlib.h>

struct job { struct job *next, *previous; char *name; };
static struct { struct job *first, *last; } queue;
#define END ((struct job *)&queue)

void reset(void) { queue.first = queue.last = END; }

void append(struct job *job)
{
    job->next = END;
    job->previous = queue.last;
    queue.last->next = job;
    queue.last = job;
}

void drain(void)
{
    struct job *job;

    while ((job = queue.first) != END) {
        job->next->previous = job->previous;
        job->previous->next = job->next;
        free(job->name);
        free(job);
    }
}
