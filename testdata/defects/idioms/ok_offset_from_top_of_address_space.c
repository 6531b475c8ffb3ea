/* Taking a huge constant from an address gives a small number, and not always a huge one. */
struct page { int flags; };
extern struct page pages[64];

static struct page *page_at(unsigned long n) { return n >= 64 ? 0 : &pages[n]; }

static int first_flags(unsigned long n) { return page_at(n)->flags; }
static int second_flags(unsigned long n) { return page_at(n + 1)->flags; }
static int flags_of(unsigned long address) { return page_at((address - 0xffff880000000000UL) >> 12)->flags; }

int (*const readers[])(unsigned long) = {first_flags, second_flags, flags_of};
