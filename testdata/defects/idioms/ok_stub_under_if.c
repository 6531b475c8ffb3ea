/* The feature is configured out, and so is the only call that would use the stub's null. */
struct quota { long room; };

int has_groups(void);

#ifdef WITH_GROUPS
struct quota *parent_of(struct quota *q);
#else
static struct quota *parent_of(struct quota *q) { return 0; }
#endif

void balance(struct quota *q)
{
    if (has_groups())
        q->room = parent_of(q)->room / 2;
}
