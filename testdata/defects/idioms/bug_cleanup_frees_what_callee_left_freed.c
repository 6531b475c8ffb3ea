/* The cleanup function reads the local through its address, which makes it no link of a list. */
#include <stdlib.h>

struct options { const char *host; };
int append(char **text, const char *word);

static void free_pointee(void *pointer) { free(*(void **)pointer); } // expect: double-free

static int build(struct options *o, char **text)
{
    *text = calloc(64, 1);
    if (o->host && append(text, o->host)) {
        free(*text);
        return -1;
    }
    return 0;
}

int connect_to(struct options *o)
{
    __attribute__((cleanup(free_pointee))) char *text = NULL;
    return build(o, &text);
}
