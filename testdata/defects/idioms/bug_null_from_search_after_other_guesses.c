/* The search that fails is the cause, whatever was guessed before it. */
#include <string.h>

struct record { char *text; int wants_context; };

int has_class(struct record *r)
{
    char *end = r->text;

    if (r->wants_context) {
        end = strchr(r->text, ' ');
        if (end)
            *end = '_';
        return strstr(end, "class=") != NULL; // expect: null-deref
    }
    return 0;
}
