#include <stddef.h>

struct link { struct link *next; };
struct job { int id; struct link link; };

#define CONTAINER(p, type, member) (p ? (type *)((char *)p - offsetof(type, member)) : NULL)

int id_of(struct link *l)
{
    struct job *j = CONTAINER(l, struct job, link);

    return j->id;
}
