/* A test inside a warning macro that goes on is an assertion, not evidence of null. */
struct item { int size; };
void log_warning(int line);
#define COMPLAIN_IF(c) ({ int bad_ = !!(c); if (__builtin_expect(bad_, 0)) __asm__ volatile("ud2"); __builtin_expect(bad_, 0); })
int size_of(struct item *it) {
    COMPLAIN_IF(!it);
    return it->size;
}
