struct list { int length; };

int length_of(struct list *l)
{
    int length = l->length; // expect: null-deref

    if (!l)
        return 0;
    return length;
}

/* All its callers are in view, so the test is only idle. */
static int is_empty(struct list *l)
{
    int length = l->length;

    if (!l)
        return 1;
    return length == 0;
}

int is_first_empty(struct list *lists) { return is_empty(&lists[0]); }
