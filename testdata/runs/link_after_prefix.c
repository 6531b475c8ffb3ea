/* The struct around a link may be laid out at run time, or in raw bytes. */
#include <stddef.h>
#include <stdlib.h>
int a, b;
struct link { struct link *next; };
struct entry { int *value; struct link link; };
static _Alignas(16) char bytes[64];

static struct link *make(size_t before)
{
    char *block = calloc(1, before + sizeof(struct link));
    return (struct link *)(block + before);
}

static struct entry *entry_of(struct link *link) { return (struct entry *)((char *)link - offsetof(struct entry, link)); }

int main(void)
{
    struct entry *made = entry_of(make(offsetof(struct entry, link)));
    struct entry *laid = entry_of((struct link *)(bytes + offsetof(struct entry, link)));
    made->value = &a;
    laid->value = &b;
    return *made->value + *laid->value;
}
