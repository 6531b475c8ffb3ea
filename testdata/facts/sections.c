/* With no main, the functions that a section's table lists are entry points, as the kernel's initcalls are. */
#include <sys/mman.h>

static int a, b, c, d;
static int *driver = &a, *device = &a;
static int *tuned __attribute__((section(".data..read_mostly"))) = &d;

static int driver_init(void) { driver = &b; return 0; }
static int (*const initcall)(void) __attribute__((used, section(".initcall6.init"))) = driver_init;

/* Where the table itself is written in assembly, only this keeps the function. */
static int device_init(void) { device = &c; return 0; }
static void *addressable __attribute__((used, section(".discard.addressable"))) = (void *)&device_init;

int probe(void)
{
    int *t = driver;                // want t -> a | b
    t = device;                     // want t -> a | c
    t = tuned;                      // want t -> d
    return *t;
}

void *map(void)
{
    void *t, *p = mmap(0, 1, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    t = p;                          // want t -> mmap() | sentinel
    if (p == MAP_FAILED)
        return t = &a;              // want t -> a
    return t = p;                   // want t -> mmap() (may)
}
