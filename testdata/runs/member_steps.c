/* A step from a member may reach the like members beside it, and one from the start may reach any. */
int a, b, c, d;
struct tree { long key; int *left, *right; long depth; int *extra; } tree = {0, &a, &b, 0, &c};
struct tail { long key; int *first; int *more[2]; } tail = {0, &a, {&b, &d}};

static int *nth(int **from, int i) { return from[i]; }

int main(void)
{
    volatile int one = 1;
    int *right = nth(&tree.left, one);
    int *left = (&tree.right)[-one];
    int *extra = ((int **)&tree)[one + 3];
    int *last = (&tail.first)[one + 1];
    return *right + *left + *extra + *last;
}
