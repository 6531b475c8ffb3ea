/* The correct twins of bug_error_paths.c. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct job { int mode; char *name, *note; char **words; int count; };

int submit(const char *text);
void renew(struct job *job);
struct job *next_job(void);

void trusts_an_allocation(struct job *job)
{
    char *text;
    asprintf(&text, "%d", job->mode);
    submit(text);
    free(text);
}

char **leaves_the_store_to_its_caller(struct job *job)
{
    return realloc(job->words, 64);
}

int stores_the_moved_array_first(struct job *job, const char *word)
{
    char **words = realloc(job->words, (job->count + 1) * sizeof *words);
    if (!words)
        return -1;
    job->words = words;
    return submit(word);
}

void destroy(struct job *job)
{
    free(job->words);
    free(job);
}

static void refresh(struct job *job) { renew(job); }

size_t reads_after_renewal(struct job *job)
{
    free(job->note);
    refresh(job);
    return strlen(job->note);
}

int tests_for_the_other_branch(struct job *other)
{
    struct job *job = other;
    if (submit("new")) {
        job = next_job();
        job->mode = 1;
    }
    if (!job)
        return -1;
    return job->mode;
}

int lends_scratch_space(struct job *job)
{
    int status = -1;
    char *scratch = malloc(8);
    job->name = scratch;
    if (submit("name") < 0)
        goto done;
    status = 0;
done:
    free(scratch);
    return status;
}
