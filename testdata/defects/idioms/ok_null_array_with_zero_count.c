/* Every caller passes a null, and with it a count of zero. */
struct ring { int count, items[4]; };

int step(struct ring *);

static void copy_out(struct ring *r, int *out, int room)
{
    for (int i = 0; i < r->count; i++) {
        step(r);
        if (i < room)
            out[i] = r->items[i];
    }
}

int main(void)
{
    struct ring r = {0};

    for (int i = 0; i < 64; i++)
        if (step(&r) && step(&r))
            step(&r);
    copy_out(&r, 0, 0);
    return 0;
}
