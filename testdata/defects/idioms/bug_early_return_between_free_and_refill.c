/* Each function frees the old block, and may return before it stores a new one. */
#include <stdlib.h>
#include <string.h>

const char *describe(int family)
{
    static char *last;
    free(last); // expect: double-free
    if (family == 0)
        return "none";
    last = strdup("some");
    return last;
}

struct key { char *secret; };

int regenerate(struct key *k, const char *seed)
{
    free(k->secret);
    k->secret = malloc(32);
    if (strlen(seed) < 8) {
        free(k->secret); // expect: double-free
        return -1;
    }
    return 0;
}
