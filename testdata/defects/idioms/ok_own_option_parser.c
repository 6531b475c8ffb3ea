/* Whether an option takes a value is written in a literal, and is no input. */
#include <string.h>

static const char *value;

static int next_option(char **argv, const char *known)
{
    const char *found = strchr(known, argv[1][1]);
    if (!found)
        return '?';
    value = found[1] == ':' ? argv[1] + 2 : NULL;
    return argv[1][1];
}

int main(int argc, char **argv)
{
    if (argc > 1 && next_option(argv, "f:v") == 'f')
        return strlen(value);
    return 0;
}
