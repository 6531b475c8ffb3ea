/* No code is given for the hook, but its name and type say that it frees. */
struct session { void (*free)(void *block, int tag); void (*on_event)(void *data, int tag); };

int finish(struct session *s, int *key, int *data)
{
    s->on_event(data, 0);
    s->free(key, 0);
    return *data + *key; // expect: use-after-free
}
