/* A test framework records a failure and goes on, and may be told of one by a true condition. */
#include <stdio.h>
#include <string.h>

int failures;
void fail_if(int condition, const char *why);
static void record(int holds, const char *what) { if (!holds) { puts(what); failures++; } }
static void complain(const char *what) { puts(what); failures++; }
#define CHECK(c) record(c, #c)
#define EXPECT(c) do { if (!(c)) complain(#c); } while (0)

static int open_text(FILE *from, const char **text)
{
    if (fgetc(from) < 0)
        return -1;
    *text = "text";
    return 0;
}

size_t by_function(FILE *from)
{
    const char *text;
    CHECK(open_text(from, &text) == 0);
    return strlen(text);
}

size_t by_macro(FILE *from)
{
    const char *text;
    EXPECT(open_text(from, &text) == 0);
    return strlen(text);
}

size_t by_true_condition(const char *name)
{
    const char *dot = strchr(name, '.');
    fail_if(dot == NULL, "no dot");
    return strlen(dot);
}
