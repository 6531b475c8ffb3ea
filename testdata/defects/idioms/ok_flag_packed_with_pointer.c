/* Pointer and flag come from one word; the flag is only set beside a pointer. The callee's guard is guessed. */
struct file { long users; int mode; };
struct handle { struct file *file; unsigned flags; };
struct file *table[16];
int shared;
static unsigned long lookup(int n) {
    struct file *f = table[n];
    if (!f) return 0;
    if (!shared) return (unsigned long)f;
    return 1 | (unsigned long)f;
}
static inline struct handle unpack(unsigned long v) { return (struct handle){(struct file *)(v & ~3), v & 3}; }
static inline void decrement(long *n) { --*n; }
void put(struct file *f) { decrement(&f->users); }
static inline void release(struct handle h) { if (h.flags & 1) put(h.file); }
int mode_of(int n) {
    int mode = -1;
    struct handle h;
    h = unpack(lookup(n));
    if (!h.file || !(h.file->mode & 1)) goto out;
    mode = h.file->mode;
out:
    release(h);
    return mode;
}
