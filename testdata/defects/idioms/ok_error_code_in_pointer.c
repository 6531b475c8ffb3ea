/* A code that is not zero, returned as a pointer, lies in the range of errors. */
struct mount { int id; };
struct place { struct mount *mount; };

int is_missing(const char *);
extern struct mount root;

static void *as_error(long code) { return (void *)code; }
static int is_error(const void *p) { return (unsigned long)p >= (unsigned long)-4095; }

static void *create(const char *name, struct place *out)
{
    int error = is_missing(name);

    if (error)
        return as_error(error);
    out->mount = &root;
    return &root;
}

int make(const char *name)
{
    struct place at;

    if (is_error(create(name, &at)))
        return -1;
    return at.mount->id;
}
