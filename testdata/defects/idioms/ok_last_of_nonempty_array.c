/* It is null only if the caller passes a count of zero. */
struct part { unsigned long bits; };

unsigned long last_bits(struct part *parts, unsigned count)
{
    struct part *last = 0;

    for (unsigned i = 0; i < count; i++)
        last = &parts[i];
    return last->bits;
}
