/* Each pointer here is null on a path that a careless reading of its status would drop. */
#include <stdlib.h>

struct box { int *item; };

int a, *seen;
static struct box first, second, *seen_box;

static int get(int **out, int fail) { *out = fail ? NULL : &a; return fail ? 256 : 0; }
static int get_or_fail(int **out, int fail) { if (fail) { *out = NULL; return -1; } *out = &a; return 0; }
static int get_wide(int **out, int fail) { if (fail) { *out = NULL; return 256; } *out = &a; return 0; }
static int is_empty(struct box *box) { return !box || !box->item; }
static int is_empty_and_clears(struct box *box) { int empty = is_empty(box); first.item = second.item = NULL; return empty; }
static void uses_another(struct box *box) { if (!box) box = &first; seen = box->item; }

int main(void)
{
    for (int fail = 0; fail < 2; fail++) {
        int *p, status;
        struct box *box = fail ? &first : &second, *maybe = fail ? NULL : &first;

        if (get(&p, fail) >= 0)
            seen = p;
        if ((unsigned char)get_wide(&p, fail) == 0)
            seen = p;
        if (get_or_fail(&p, fail) > sizeof(int))
            seen = p;
        status = get_or_fail(&p, fail);
        status += fail;
        if (status == 0)
            seen = p;
        status = get_or_fail(&p, fail);
        p = NULL;
        if (status == 0)
            seen = p;
        first.item = second.item = &a;
        if (!is_empty_and_clears(box))
            seen = box->item;
        uses_another(maybe);
        seen_box = maybe;
    }
    return 0;
}
