/* The name of each local whose address is taken says whether it escapes or stays. */
#include <pthread.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct box { void *p; uintptr_t word; };
void *global;
void unknown(void *);

static void keep(void *p) { global = p; }
static void relay(void *p) { keep(p); }
static void *identity(void *p) { return p; }
static void put(struct box *b, void *p) { b->p = p; }
static void publish(struct box *b) { global = b->p; }
static void through(void **to, void *p, void **from) { *to = p; global = *from; }
static void copy_bytes(char *to, const char *from, int n) { while (n--) *to++ = *from++; }
static struct box wrap(void *p) { struct box b = {p}; return b; }
static void ping(void *p, int n);
static void pong(void *p, int n) { if (n) ping(p, n - 1); else global = p; }
static void ping(void *p, int n) { pong(p, n); }
static int order(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }
static int spy(const void *a, const void *b) { global = (void *)b; return a == b; }
static void *start(void *p) { return NULL; }

static void keep_last(int n, ...)
{
    va_list stays_list;
    va_start(stays_list, n);
    global = va_arg(stays_list, void *);
    va_end(stays_list);
}

void calls(void)
{
    int escapes_two_calls_down, escapes_recursively, escapes_variadic, escapes_unknown, stays_returned, escapes_returned;
    relay(&escapes_two_calls_down);
    ping(&escapes_recursively, 3);
    keep_last(1, &escapes_variadic);
    unknown(&escapes_unknown);
    *(int *)identity(&stays_returned) = 0;
    global = identity(&escapes_returned);
}

void holders(struct box *callers)
{
    int stays_in_local, escapes_to_caller, escapes_from_box, escapes_by_alias, escapes_with_holder, escapes_in_struct, escapes_by_member;
    struct box stays_box, stays_other_box, escapes_holder = {&escapes_with_holder};
    void *stays_slot;
    put(&stays_box, &stays_in_local);
    put(callers, &escapes_to_caller);
    put(&stays_other_box, &escapes_from_box);
    publish(&stays_other_box);
    through(&stays_slot, &escapes_by_alias, &stays_slot);
    keep(&escapes_holder);
    *callers = wrap(&escapes_in_struct);
    global = wrap(&escapes_by_member).p;
}

void disguises(struct box *callers, int n)
{
    int escapes_as_number, escapes_as_bytes, escapes_by_memcpy, escapes_in_union, escapes_to_heap, escapes_from_block;
    char stays_measured[4];
    void *stays_source = &escapes_as_bytes, *stays_copied = &escapes_by_memcpy;
    union { void *p; uintptr_t n; } pun = {&escapes_in_union};
    int only_indexed[4] = {0};
    callers->word = (uintptr_t)&escapes_as_number ^ 1;
    copy_bytes((char *)&global, (char *)&stays_source, sizeof global);
    memcpy(&global, &stays_copied, sizeof global);
    global = (void *)pun.n;
    *(void **)malloc(sizeof global) = &escapes_to_heap;
    global = ({ &escapes_from_block; });
    callers->word = strchr(stays_measured, 0) - stays_measured + only_indexed[n];
}

char *library(char **end)
{
    char stays_printed[8], escapes_environment[8], escapes_tokens[8], escapes_end[8], escapes_found[8];
    int stays_sorted[4], escapes_sorted[4], escapes_to_thread;
    pthread_t stays_thread;
    snprintf(stays_printed, sizeof stays_printed, "%d", 1);
    putenv(escapes_environment);
    strtok(escapes_tokens, " ");
    strtol(escapes_end, end, 10);
    qsort(stays_sorted, 4, sizeof(int), order);
    qsort(escapes_sorted, 4, sizeof(int), spy);
    pthread_create(&stays_thread, NULL, start, &escapes_to_thread);
    return strchr(escapes_found, 'x');
}

void pointers(void (*given)(void *), int n)
{
    int escapes_to_given, escapes_to_one_target, stays_with_all_targets;
    given(&escapes_to_given);
    (n ? keep : (void (*)(void *))free)(&escapes_to_one_target);
    (n ? identity : start)(&stays_with_all_targets);
}

int total;

void counts_beside_a_pointer(void)
{
    int stays_beside_counts;
    struct { int *where; int counts[2]; } record = {&stays_beside_counts, {1, 2}};
    total = record.counts[1];
}

struct text { const char *start; };
struct reader { struct text *text; };

static void copy_name(const char **names, char *to) { memcpy(to, names[0], 4); }
static void copy_text(struct reader *r, char *to) { memcpy(to, r->text->start, 4); }
static void keep_deep(void ******p) { global = *****p; }

void depths(char *callers)
{
    char stays_name[4] = "abc", stays_text[4] = "abc";
    const char *stays_names[] = {stays_name};
    struct text stays_inner = {stays_text};
    struct reader stays_outer = {&stays_inner};
    int escapes_far_down;
    void *escapes_one = &escapes_far_down;
    copy_name(stays_names, callers);
    copy_text(&stays_outer, callers);
    /* Past the last depth, all is one object. */
    void **escapes_two = &escapes_one, ***stays_three = &escapes_two, ****stays_four = &stays_three, *****stays_five = &stays_four;
    keep_deep(&stays_five);
}

static void sum_bytes(const unsigned char *bytes, struct box *to)
{
    static struct { int first; } last;
    last.first = bytes[0];
    total += bytes[0];
    total = bytes[1] << 8 | bytes[2];
    to->word = bytes[3];
}

static void copy_by_int(char *to, const char *from, int n)
{
    for (int c; n--; *to++ = c)
        c = *from++;
}

void numbers(struct box *callers)
{
    int stays_summed, escapes_by_int;
    void *stays_bytes = &stays_summed, *stays_more_bytes = &escapes_by_int;
    sum_bytes((unsigned char *)&stays_bytes, callers);
    copy_by_int((char *)&global, (char *)&stays_more_bytes, sizeof global);
}

void number_stored_through_a_pointer(void)
{
    int escapes_through_member;
    struct { uintptr_t bits; } stays_record;
    uintptr_t *bits = &stays_record.bits;
    *bits = (uintptr_t)&escapes_through_member;
    global = (void *)stays_record.bits;
}

static void join_halves(unsigned low, unsigned high) { global = (void *)((uintptr_t)high << 32 | low); }

void halves(void)
{
    int escapes_in_halves, stays_aligned;
    join_halves((unsigned)(uintptr_t)&escapes_in_halves, (unsigned)((uintptr_t)&escapes_in_halves >> 32));
    total = (int)((uintptr_t)&stays_aligned & 7);
}
