struct options { int level; };
struct parser { struct options *options; };

int run(struct parser *);
void flush(void);

char *title;

int run_quietly(struct parser *p)
{
    struct options quiet = {0}, *saved = p->options;

    p->options = &quiet; // expect: dangling-escape
    if (run(p) < 0)
        return -1;
    p->options = saved;
    return 0;
}

void set_title(void)
{
    char text[] = "ready";

    title = text; // expect: dangling-escape
    flush();
}
