/* One predicate, whose code is not given, guards both the assignment and the use. */
struct file;
struct space { int id; };
int is_space(const struct file *);
struct space *space_of(struct file *);

int enter(struct file *f)
{
    struct space *s = 0;
    if (is_space(f))
        s = space_of(f);
    if (is_space(f))
        return s->id;
    return 0;
}
