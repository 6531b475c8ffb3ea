struct options { int level; };
struct parser { struct options *options; };

void log_error(const char *format, ...);
void configure(struct parser *, const char *format, ...);

int level_of(struct parser *p)
{
    if (!p->options)
        log_error("no options");
    return p->options->level; // expect: null-deref
}

int configured_level_of(struct parser *p)
{
    if (!p->options)
        configure(p, "level=%d", 1);
    return p->options->level;
}
