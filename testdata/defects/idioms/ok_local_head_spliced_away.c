/* The local head is unlinked whenever the ring is whole, as it always is. The path that leaves it linked guesses otherwise. */
struct link { struct link *next, *prev; };

static int is_linked(const struct link *ring) { return ring->next != ring->prev; }

static void sort_out(struct link *ring, struct link *list)
{
    struct link kept = {&kept, &kept};
    int is_whole = is_linked(ring);
    list->next = &kept;
    if (is_whole)
        list->next = list;
}

void shrink(struct link *ring)
{
    struct link pending = {&pending, &pending};
    sort_out(ring, &pending);
    pending.next->prev = &pending;
}
