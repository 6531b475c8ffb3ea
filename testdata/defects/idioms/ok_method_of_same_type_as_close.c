/* A call through one member is not taken to run the function of another, in an ordinary loop. */
#include <stdlib.h>

struct io { int (*tell)(struct io *); int position; };

static int io_tell(struct io *io) { return io->position; }
static int io_close(struct io *io) { free(io); return 0; }

static struct io *current;

void io_open(int closing)
{
    if ((current = calloc(1, sizeof *current)))
        current->tell = closing ? io_close : io_tell;
}

int total(int count)
{
    struct io *io = current;
    int sum = 0;
    for (int i = 0; i < count; i++) {
        sum -= io->position;
        sum += io->tell(io);
    }
    return sum;
}
