/* Neighbours in an array of pointers are read as a struct, through a container that holds much else. */
struct form { int code; } forms[4];
struct range { const struct form *start, *end; };
struct other { long a; } o1, o2, o3, o4, o5, o6, o7, o8, o9;
static const struct form *const starts[] = {forms, forms + 1, forms + 3};
static const void *table[10];

static const void *find(int i) { return table[i]; }

int main(void)
{
    const void *items[] = {&starts[1], &o1, &o2, &o3, &o4, &o5, &o6, &o7, &o8, &o9};
    for (int i = 0; i < 10; i++) table[i] = items[i];
    const struct range *range = find(0);
    int sum = 0;
    for (const struct form *f = range->start; f < range->end; f++) sum += f->code;
    return sum;
}
