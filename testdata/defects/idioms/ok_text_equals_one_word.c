#include <stdlib.h>
#include <string.h>

struct asset { const char *kind; char *data; };

void unload(struct asset *a)
{
    char *data = a->data;

    if (!strcmp(a->kind, "image"))
        free(data);
    if (strcmp(a->kind, "sound") == 0)
        free(data);
}
