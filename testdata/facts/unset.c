/* A path that follows an unset pointer counts where it does so, and not at every site after that. */
#include <stdlib.h>

struct inner { int *item; };
struct stream { int ready; struct inner *inner; };

int a;
static struct inner inner = {&a};

static void use(struct stream *s)
{
    struct inner *i = s->inner;
    int *t;

    t = i->item;                // want *i -> inner | uninitialized
    t = i->item;                // want *i -> inner
    *t = 1;                     // want *t -> a
}

int main(void)
{
    struct stream s;
    int *never, *t;

    if (rand()) {
        use(&s);
        return 1;
    }
    s.inner = &inner;
    use(&s);
    a = *never;                 // want *never -> uninitialized (may)
    t = never;                  // want t -> uninitialized (may)
    t = &a;                     // want t -> a
}
