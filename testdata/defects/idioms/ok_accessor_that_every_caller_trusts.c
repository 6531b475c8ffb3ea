/* Only an entry without a name gives null, and every caller knows that its own has one. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct entry { int is_named; const char *name; };

static const char *name_of(struct entry *entry)
{
    if (entry->is_named)
        return entry->name;
    if (errno == ENOMEM)
        abort();
    return NULL;
}

size_t width(struct entry *entry) { return strlen(name_of(entry)); }
int is_root(struct entry *entry) { return strcmp(name_of(entry), "/") == 0; }
int is_hidden(struct entry *entry) { return name_of(entry)[0] == '.'; }
