#include <pwd.h>
#include <stddef.h>

struct passwd *user_named(const char *name)
{
    struct passwd record, *found;
    char text[1024];

    if (getpwnam_r(name, &record, text, sizeof text, &found) != 0)
        return NULL;
    return found; // expect: dangling-return
}
