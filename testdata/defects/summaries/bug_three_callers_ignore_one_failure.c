/* One guess in one callee is behind all three, so they are shown as one. */
#include <stdio.h>
#include <unistd.h>

static int host_name(const char **name)
{
    static char text[64];

    if (gethostname(text, sizeof text) < 0)
        return -1;
    *name = text;
    return 0;
}

void greet(void)
{
    const char *name;

    host_name(&name);
    puts(name); // expect: uninit-pointer
}

void part(void)
{
    const char *name;

    host_name(&name);
    fputs(name, stdout);
}

void warn(void)
{
    const char *name;

    host_name(&name);
    fputs(name, stderr);
}
