/* Each loop here looks as if it filled its array, and leaves a null in it. */
#include <stdlib.h>

int a, *seen;

static void grown(int n)
{
    int **block = calloc(n, sizeof *block);

    if (!block)
        return;
    n--;
    for (int i = 0; i < n; i++)
        block[i] = &a;
    seen = block[n];
    free(block);
}

int main(void)
{
    int *stepped[4] = {0}, *moved[4] = {0}, *spare[4] = {0}, **into = moved, *jumped[4] = {0}, *cleared[4] = {0}, i;

    for (i = 0; i < 4; i++) {
        stepped[i] = &a;
        i++;
    }
    seen = stepped[1];
    for (i = 0; i < 4; i++) {
        into[i] = &a;
        into = spare;
    }
    seen = moved[1];
    for (i = 0; i < 4; i++) {
        if (i == 1)
            goto next;
        jumped[i] = &a;
    next:;
    }
    seen = jumped[1];
    for (i = 0; i < 4; i++) {
        cleared[i] = &a;
        cleared[0] = NULL;
    }
    seen = cleared[0];
    grown(3);
    return 0;
}
