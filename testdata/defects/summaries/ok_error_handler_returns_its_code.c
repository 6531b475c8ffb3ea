/* A long error handler returns the code that it is given, so the caller sees that the line is gone. */
#include "long.h"

static int fail(const char *why, int code) { LONG puts(why); return code; }
static int refuse(void) { LONG if (rand()) return -1; return -2; }

int first_of(char *line)
{
    int status = 0;
    if (getchar() < 0) {
        free(line);
        status = getchar() ? fail("cannot read", -1) : refuse();
    }
    return status < 0 ? 0 : line[0];
}
