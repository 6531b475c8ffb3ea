/* A test of a status picks the paths that gave it. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>

struct holder { int *item; struct holder *next; };
enum result { DONE, EMPTY, BROKEN };

int a, b, locked;

static int get(int **out)
{
    if (rand())
        return -1;
    *out = &a;
    return 0;
}

static _Bool find(int **out)
{
    *out = rand() ? &a : NULL;
    return *out != NULL;
}

static enum result fetch(int **out)
{
    if (rand())
        return rand() ? EMPTY : BROKEN;
    *out = &b;
    return DONE;
}

static int forward(int **out) { return get(out); }

static int with_cleanup(int **out)
{
    int error = -12;
    char *scratch = malloc(8);

    if (!scratch)
        goto out;
    error = get(out);
    if (error)
        goto out;
    *out = &b;
out:
    free(scratch);
    locked = 0;
    return error;
}

static int sloppy(int **out)
{
    if (rand())
        return 0;
    *out = &a;
    return 0;
}

static int is_broken(struct holder *h) { return h == NULL || h->item == NULL; }
static void touch(struct holder *h) { h->next = NULL; }
static void replace(struct holder *h) { static struct holder spare; if (!h) h = &spare; h->next = NULL; }

static void direct(void)
{
    int *p, *q, *r, *s, *t;

    if (get(&p) != 0)
        t = p;                  // want t -> uninitialized (may)
    else
        t = p;                  // want t -> a
    if (find(&q))
        t = q;                  // want t -> a
    if (forward(&r) == -1 || fetch(&s) != DONE)
        return;
    t = r;                      // want t -> a
    t = s;                      // want t -> b
}

static void through_variable(void)
{
    int *p, *q, *r, *s, *t;
    int status = with_cleanup(&p);

    locked = 0;
    if (status < 0)
        return;
    t = p;                      // want t -> b
    while ((status = get(&q)) >= 0)
        t = q;                  // want t -> a
    status = get(&r);
    status++;
    if (status == 0)
        t = r;                  // want t -> a | uninitialized
    status = get(&s);
    s = rand() ? s : NULL;
    if (status == 0)
        t = s;                  // want t -> a | NULL
}

static void no_relation(void)
{
    int *p, *q, *r, *t;

    if (sloppy(&p) == 0)
        t = p;                  // want t -> a | uninitialized
    if (get(&q) < sizeof(int))
        t = q;                  // want t -> a
    else
        t = q;                  // want t -> uninitialized (may)
    if ((unsigned char)get(&r) > 0)
        t = r;                  // want t -> uninitialized (may)
}

static void from_library(void)
{
    char *text, *t;
    void *block;

    if (asprintf(&text, "%d", a) < 0)
        return;
    t = text;                   // want t -> heap@120
    if (posix_memalign(&block, 16, 16) == 0)
        t = block;              // want t -> heap@123
}

static struct holder one, two;

static struct holder *some(void) { return rand() ? &one : rand() ? &two : NULL; }

static void checked_arguments(void)
{
    struct holder *h = some(), *g = some(), *k = some(), *u;
    int *t;

    one.item = rand() ? &a : NULL;
    if (!is_broken(h)) {
        u = h;                  // want u -> one | two
        t = h->item;            // want t -> a
        two.item = NULL;
        t = h->item;            // want t -> a | NULL
    }
    touch(g);
    u = g;                      // want u -> one | two
    replace(k);
    u = k;                      // want u -> one | two | NULL
}

int main(void)
{
    direct();
    through_variable();
    no_relation();
    from_library();
    checked_arguments();
}
