#include <libgen.h>
#include <stdlib.h>
#include <string.h>

int last_part(const char *path, char **part)
{
    char *copy = strdup(path);

    if (!copy)
        return -1;
    *part = basename(copy); // expect: use-after-free
    free(copy);
    return 0;
}

int fill(char *);

/* The caller reads the output only on success. */
int make(char **out)
{
    char *block = malloc(8);

    if (!block)
        return -1;
    *out = block;
    if (fill(block) < 0) {
        free(block);
        return -1;
    }
    return 0;
}

int widen(char **text)
{
    char *wider = realloc(*text, 64); // expect: double-free

    if (!wider || fill(NULL) < 0)
        return -1;
    *text = wider;
    return 0;
}

int replace(char **text)
{
    free(*text); // expect: double-free
    if (fill(NULL) < 0)
        return -1;
    *text = malloc(8);
    return 0;
}
