/* One function links every list. container_of still gives only the structs of its type, and their own head. */
#include <stddef.h>

struct link { struct link *next, *prev; };
#define entry_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))
#define each(pos, head, member) \
    for (pos = entry_of((head)->next, __typeof__(*pos), member); &pos->member != (head); pos = entry_of(pos->member.next, __typeof__(*pos), member))

int ticks, bytes;
struct timer { int *count; struct link link; } timer = { &ticks };
struct file { int *size; long flags; struct link link; } file = { &bytes };
struct link timers = { &timers, &timers }, files = { &files, &files };

static void add(struct link *item, struct link *head)
{
    item->next = head->next;
    item->prev = head;
    head->next = head->next->prev = item;
}

int main(void)
{
    int sum = 0;
    struct timer *t;
    add(&timer.link, &timers);
    add(&file.link, &files);
    each(t, &timers, link) {
        struct timer *seen = t;         // want seen -> timer | timers
        sum += *seen->count;
    }
    return sum;
}
