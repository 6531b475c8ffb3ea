/* An entry has a value or a way to make one. The path that finds neither needs two guesses. */
#include <string.h>

struct entry { const char *value; int is_computed; };

size_t length_of(struct entry *e)
{
    if (e->value == NULL && e->is_computed)
        e->value = "computed";
    return strlen(e->value);
}
