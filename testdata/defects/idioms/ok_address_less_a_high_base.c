/* The variable lies above the base, so the difference wraps around to a small number. */
struct zone { unsigned long base; };

extern struct zone zones[64];
extern char image_start[];

static struct zone *zone_at(unsigned long n)
{
    if (n >= 64)
        return 0;
    return &zones[n];
}

unsigned long image_base(void) { return zone_at(((unsigned long)image_start - 0xffffffff80000000UL) >> 24)->base; }
