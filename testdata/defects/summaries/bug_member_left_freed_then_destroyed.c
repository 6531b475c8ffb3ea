/* A failed setup frees a member and leaves it set, and the caller's destructor frees it again. */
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
    free(r->buffer); // expect: double-free
}

int read_all(struct reader *r, FILE *from)
{
    int status = reader_open(r, from);
    reader_close(r);
    return status;
}
