/* A callee frees its output when it fails, and the caller frees it too. */
#include "long.h"

static int load(FILE *from, char **text)
{
    LONG
    free(*text);
    *text = calloc(64, 1);
    if (ferror(from)) {
        free(*text);
        return -1;
    }
    return 0;
}

int reload(FILE *from)
{
    char *text = strdup("old");
    int status = load(from, &text);
    free(text); // expect: double-free
    return status;
}
