/* A name that says "free" may be about what the object holds. */
struct text { char *bytes; int length; };
struct job { int state; };

struct text *shared_text(void);
void text_free(struct text *text);
void free_buffers(struct job *job);

void stop(struct job *job)
{
    free_buffers(job);
    job->state = 0;
}

int reset(void)
{
    struct text local = {0, 0}, *shared = shared_text();
    text_free(&local);
    text_free(shared);
    return shared->length;
}
