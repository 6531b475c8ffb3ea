/* The test is the programmer's own, though it stands in a macro's argument. */
#include <stdio.h>

#define unlikely(c) __builtin_expect(!!(c), 0)
#define GROUPED(c) (c)

int first(const char *word)
{
    if (unlikely(!word))
        puts("no word");
    return word[0]; // expect: null-deref
}

int second(const char *word, int strict)
{
    if (GROUPED(!word) && strict)
        puts("no word");
    return word[1]; // expect: null-deref
}

int third(const char *word, int strict)
{
    if (unlikely(!word && strict))
        puts("no word");
    return word[2]; // expect: null-deref
}
