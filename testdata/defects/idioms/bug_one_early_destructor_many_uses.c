/* One call frees three members too early, which is one finding. */
#include <stdlib.h>

struct join { int *left, *right, *same; };

static void done(struct join *j) { free(j->left); free(j->right); free(j->same); }

int finish(struct join *j)
{
    done(j);
    int sum = *j->left; // expect: use-after-free
    sum += *j->right;
    return sum + *j->same;
}
