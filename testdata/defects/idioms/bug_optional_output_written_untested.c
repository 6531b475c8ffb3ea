/* The callee tests its optional argument in one place, and forgets to in another. */
#include <stddef.h>

struct file { int fd, size; };

static int measure(struct file *f, int *error)
{
    if (error)
        *error = 0;
    if (f->fd < 0) {
        *error = 1; // expect: null-deref
        return -1;
    }
    return f->size;
}

int size_of(struct file *f) { return measure(f, NULL); }
