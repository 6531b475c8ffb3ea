/* The header has a size that is not constant, but freeing it ends the same block. */
#include <stdlib.h>

static void text_free(char *text) { free(text - (unsigned char)text[-1]); }

int first_of(char *text)
{
    text_free(text);
    return text[0]; // expect: use-after-free
}
