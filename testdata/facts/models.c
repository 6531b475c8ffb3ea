/* Library functions that hand back memory of the caller's. */
#include <nl_types.h>
#include <stdlib.h>

char *tgetstr(const char *name, char **area);
int tputs(const char *text, int lines, int (*put)(int));

static int a, *last;

static int put(int c)
{
    last = &a;
    return c;
}

int main(void)
{
    static char first[64], second[64];
    char space[256], *area = space, *t;
    int *u;

    t = tgetstr("cl", &area);           // want t -> space | tgetstr() | NULL
    t = area;                           // want t -> space
    tputs(t, 1, put);
    u = last;                           // want u -> a | NULL

    initstate(1, first, sizeof first);
    t = setstate(second);               // want t -> first | random() | NULL
    t = catgets(catopen("a", 0), 1, 1, space); // want t -> space | catgets()
    return *t + *u;
}
