/* Code that keeps getting one comment gets it three times, and a pointer that is not null is not said to be. */
struct state { int depth; struct inner { int count; } inner; };
struct buffer { char *next; union { long align; char bytes[16]; } first; };

static struct state one, two, *current;

static int first(void) { struct state *s = current; return s->depth; }
static int second(void) { struct state *s = current; return s->depth; }
static int third(void) { struct state *s  =  current; return s->depth; }
static int fourth(void) { struct state *s = current; return s->depth; }
static int other(void) { struct state *t = current; return t->depth; }

static void start(struct buffer *b) { b->next = b->first.bytes; }

int main(int argc, char **argv)
{
    struct buffer text;
    struct inner *inner;

    if (argc > 1)
        current = argv[1] ? &one : &two;
    inner = &current->inner;
    start(&text);
    return inner->count + first() + second() + third() + fourth() + other();
}
