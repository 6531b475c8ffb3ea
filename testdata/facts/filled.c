/* A loop that stores to every element leaves nothing of what the array held. */
#include <stdlib.h>

struct row { int *key, *value; };

int a, b;
static int *global[4];

static void clear(int **array) { array[rand() % 4] = NULL; }

static void blocks(int n, int m)
{
    int **sized = malloc(n * sizeof *sized), **zeroed = calloc(n, sizeof *zeroed);
    int **longer = calloc(n + 1, sizeof *longer), **other = malloc(m * sizeof *other), *t;

    if (!sized || !zeroed || !longer || !other)
        return;
    for (int i = 0; i < n; i++) {
        if (!(sized[i] = malloc(sizeof(int))))
            abort();
        zeroed[i] = longer[i] = other[i] = &a;
    }
    t = zeroed[0];              // want t -> a
    t = longer[0];              // want t -> a | NULL
    t = other[0];               // want t -> a | uninitialized
    t = sized[0];               // want t -> heap@19 | NULL
}

int main(void)
{
    int *whole[4], *part[4], *left[4], *skipped[4], *spoilt[4], *early[4], *t, i;
    struct row rows[3];

    for (i = 0; i < 4; i++)
        whole[i] = global[i] = &a;
    t = whole[rand() % 4];      // want t -> a
    t = global[2];              // want t -> a

    for (i = 0; i < 3; i++) {
        part[i] = &a;
        rows[i].key = &b;
    }
    t = part[rand() % 4];       // want t -> a | uninitialized
    t = rows[1].key;            // want t -> b
    t = rows[1].value;          // want t -> uninitialized (may)

    for (i = 0; i < 4; i++) {
        left[i] = &a;
        if (rand())
            break;
    }
    t = left[3];                // want t -> a | uninitialized

    for (i = 0; i < 4; i++) {
        if (rand())
            continue;
        skipped[i] = &a;
    }
    t = skipped[3];             // want t -> a | uninitialized

    for (i = 0; i < 4; i++) {
        spoilt[i] = &a;
        clear(spoilt);
    }
    t = spoilt[3];              // want t -> a | NULL | ...

    for (i = 0; i < 4; i++) {
        t = early[3];           // want t -> a | uninitialized
        early[i] = &a;
    }
    blocks(rand(), rand());
}
