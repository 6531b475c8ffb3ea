/* A failed setup leaves a freed member behind, and its caller knows better than to destroy it. */
#include "long.h"

struct reader { char *buffer; };

static int reader_open(struct reader *r, FILE *from)
{
    LONG
    r->buffer = calloc(64, 1);
    if (ferror(from)) {
        free(r->buffer);
        return -1;
    }
    return 0;
}

static void reader_close(struct reader *r)
{
    LONG
    free(r->buffer);
}

int read_all(struct reader *r, FILE *from)
{
    int status = reader_open(r, from);
    if (status == 0)
        reader_close(r);
    return status;
}
