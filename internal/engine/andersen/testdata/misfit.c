/* A conversion that fits none of many objects has misjudged, and must not claim that the pointer is null. */
struct other { long a; } o1, o2, o3, o4, o5, o6, o7, o8, o9;
struct never_made { int *p, *q; };
void *table[] = {&o1, &o2, &o3, &o4, &o5, &o6, &o7, &o8, &o9};

int main(int argc, char **argv)
{
    struct never_made *found = table[argc];     // want unknown; flow: o1 o2 o3 o4 o5 o6 o7 o8 o9
    return found == 0;
}
