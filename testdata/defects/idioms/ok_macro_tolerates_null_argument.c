/* A macro that copes with a null says nothing about the pointer that it is given. */
#include <string.h>

#define LENGTH(s) ((s) && (s)[0] ? strlen(s) : 0)
#define OR_EMPTY(s) ((s) ? (s) : "")

char last(const char *word)
{
    size_t length = LENGTH(word);

    return word[length];
}

int same(const char *a, const char *b)
{
    return strcmp(OR_EMPTY(a), b) == 0 && a[0] != '#';
}
