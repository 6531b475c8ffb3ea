/* The block is made in the first state and freed in the last, which is no replacement. */
#include <stdlib.h>

struct request { int is_sent; char *packet; };
int try_send(const char *packet);

int step(struct request *r)
{
    if (!r->is_sent)
        r->packet = calloc(8, 1);
    r->is_sent = 1;
    if (try_send(r->packet) < 0)
        return -1;
    free(r->packet);
    r->is_sent = 0;
    return 0;
}
