/* The first call always finds another position, and so sets the member. */
struct entry { int stop; };
struct ring { struct entry *marked; unsigned position; };

struct entry *entry_at(unsigned position);

void mark(struct ring *r)
{
    unsigned position = r->position & 15;

    if (r->marked)
        r->marked->stop = 0;
    if (position != r->position)
        r->marked = entry_at(position);
    r->marked->stop = 1;
}
