/* The count is dropped by a helper whose decrement is inline assembly, so the free is not seen to hang on a count. */
#include <stdlib.h>
typedef struct { int n; } counter;
struct job { int id; counter users; };
static inline int fetch_add(counter *c, int by) {
    __asm__ volatile("lock xaddl %0, %1" : "+r"(by), "+m"(c->n) : : "memory");
    return by;
}
static inline int drop_is_last(counter *c) {
    int before = fetch_add(c, -1);
    if (before == 1) return 1;
    return 0;
}
static inline void job_put(struct job *j) { if (drop_is_last(&j->users)) free(j); }
static void job_drop(struct job *j) {
    if (!drop_is_last(&j->users))
        return;
    free(j);
}
int job_wait(struct job *j) {
    job_drop(j);
    return j->id;
}
int job_poll(struct job *j) {
    fetch_add(&j->users, 1);
    job_put(j);
    return j->id;
}
int job_cancel(struct job *j, int timer_held) {
    if (timer_held) job_put(j); /* the timer's reference; the caller has another */
    return j->id;
}
