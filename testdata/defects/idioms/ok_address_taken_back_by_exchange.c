/* One path frees the request, and the other exchanges its member. */
#include <stdlib.h>

struct request { int *done; };
int wait_for(int *done);

int call(struct request *r)
{
    int done = 0, *old = 0;
    r->done = &done;
    if (wait_for(&done) < 0) {
        __atomic_exchange_n(&r->done, old, __ATOMIC_RELAXED);
        return -1;
    }
    free(r);
    return done;
}
