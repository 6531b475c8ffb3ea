/* An unset pointer is a defect wherever it is passed, even if the callee tests for null. */
#include "long.h"

static void drop(char *text) { LONG if (text) { LONG free(text); } }
static void clean_up(char *text) { drop(text); } // expect: uninit-pointer

int copy_line(FILE *from)
{
    char *text;
    int status = -1;
    if (ferror(from))
        goto out;
    text = strdup("line");
    status = 0;
out:
    clean_up(text);
    return status;
}
