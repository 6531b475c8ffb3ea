/* One function reads, writes and frees a record, as an XDR filter does. */
#include <stdlib.h>

struct stream { int mode; };
enum { DECODE, DISCARD };

int transfer(struct stream *s, char **text)
{
    switch (s->mode) {
    case DISCARD:
        free(*text);
        return 1;
    case DECODE:
        *text = malloc(8);
        return *text != NULL;
    }
    return 0;
}
