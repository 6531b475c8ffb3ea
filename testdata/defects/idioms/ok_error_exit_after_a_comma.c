/* The error macro sets a code and then calls a handler, which must not return. */
struct codec { int code; void (*error_exit)(struct codec *); };

#define FAIL(c, why) ((c)->code = (why), (*(c)->error_exit)(c))

int first_of(struct codec *c, const int *table)
{
    if (table == 0)
        FAIL(c, 7);
    return table[0];
}
