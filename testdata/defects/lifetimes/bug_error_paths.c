/* Error paths that free what was never set, or what is gone. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct job { int mode; char *name, *note; char **words; int count; };

int submit(const char *text);

int jumps_past_the_allocation(struct job *job)
{
    char *copy;
    int status = -1;
    if (job->mode == 2)
        goto out;
    copy = strdup(job->name);
    status = submit(copy);
out:
    free(copy); // expect: uninit-pointer
    return status;
}

void frees_a_failed_output(struct job *job)
{
    char *text;
    if (asprintf(&text, "%d", job->mode) >= 0)
        submit(text);
    free(text); // expect: uninit-pointer
}

char *returns_what_it_freed(struct job *job)
{
    char *copy = strdup(job->name);
    if (copy && submit(copy) < 0)
        free(copy);
    return copy; // expect: use-after-free
}

void stores_what_it_freed(struct job *job, char **out)
{
    char *copy = strdup(job->name);
    free(copy);
    *out = copy; // expect: use-after-free
}

int loses_the_moved_array(struct job *job, const char *word)
{
    char **words = realloc(job->words, (job->count + 1) * sizeof *words); // expect: double-free
    if (!words)
        return -1;
    if (submit(word) < 0)
        return -1;
    job->words = words;
    return 0;
}

void destroy(struct job *job)
{
    free(job->words);
    free(job);
}

size_t reads_after_logging(struct job *job)
{
    free(job->note);
    submit("dropped");
    return strlen(job->note); // expect: use-after-free
}

struct job *next_job(void);

int tests_too_late(void)
{
    struct job *job = next_job();
    int mode = job->mode; // expect: null-deref
    if (!job)
        return -1;
    return mode;
}

int installs_before_it_can_fail(struct job *job)
{
    char *name = malloc(8);
    if (!name)
        return -1;
    job->name = name;
    if (submit("name") < 0)
        goto fail;
    return 0;
fail:
    free(name); // expect: double-free
    return -1;
}
