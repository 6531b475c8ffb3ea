#define _GNU_SOURCE
#include <execinfo.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void complain(int code)
{
    char *text = strerror(code);

    puts(text);
    free(text); // expect: invalid-free
}

const char *describe(int code)
{
    char text[64];

    return strerror_r(code, text, sizeof text); // expect: dangling-return
}

void show_frames(void *const *frames) { free(backtrace_symbols(frames, 4)); }

void skip_line(FILE *in)
{
    char *line;
    size_t size = 0;

    getline(&line, &size, in); // expect: uninit-pointer
    free(line);
}

int greet(const char *name)
{
    char *text;
    int length = asprintf(&text, "hello, %s", name);

    if (length >= 0)
        puts(text);
    free(text); // expect: uninit-pointer
    return length;
}

int greet_trusting(const char *name)
{
    char *text;
    int length = asprintf(&text, "hello, %s", name);

    puts(text);
    free(text);
    return length;
}
