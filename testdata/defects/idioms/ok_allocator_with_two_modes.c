/* In one mode blocks come after a header, and in the other straight from malloc. */
#include <stdlib.h>

int is_plain;
char *pool_take(size_t size);

static void pool_free(char *block)
{
    if (is_plain)
        free(block);
}

void release_payload(char *header) { pool_free(header + 8); }
