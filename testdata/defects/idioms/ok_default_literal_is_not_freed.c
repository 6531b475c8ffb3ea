/* A shared empty string stands in for a missing value, and is told apart by its address. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *const nothing = "";

int main(int argc, char **argv)
{
    char *text = argc > 1 ? strdup(argv[1]) : NULL;

    if (text == NULL)
        text = nothing;
    puts(text);
    if (text != nothing)
        free(text);
    return 0;
}
