#include <stdio.h>
#include <stdlib.h>

static int print_number(char **out, int n)
{
    int length = snprintf(NULL, 0, "%d", n);

    if (length < 0)
        return -1;
    *out = calloc(length + 1, 1);
    return length;
}

void show(int n)
{
    char *text;

    print_number(&text, n);
    free(text);
}
