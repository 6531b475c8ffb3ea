/* A long function ends the program from inside a macro's do-while, so the return after its call is never reached. */
#include "long.h"

#define FATAL(why) do { puts(why); exit(1); } while (0)

static char *path;

static void parse_error(void) { LONG FATAL("bad path"); }

void set_path(const char *line)
{
    free(path);
    if (line[0] != '/') {
        parse_error();
        return;
    }
    path = strdup(line);
}
