/* What a thread returns, or gives to pthread_exit, gets to pthread_join. */
#include <pthread.h>
#include <stdlib.h>

static void *consume(void *block)
{
    free(block);
    pthread_exit(NULL);
}

static void *pass_back(void *block) { return block; }

void *exit_with_local(void *unused)
{
    int status = 0;
    pthread_exit(&status); // expect: dangling-return
}

int reads_a_null_result(void)
{
    pthread_t thread;
    void *result;
    if (pthread_create(&thread, NULL, consume, malloc(4)) != 0)
        return -1;
    pthread_join(thread, &result);
    return *(int *)result; // expect: null-deref
}

void frees_argument_and_result(void)
{
    pthread_t thread;
    void *block = malloc(4), *result;
    if (pthread_create(&thread, NULL, pass_back, block) != 0)
        return;
    pthread_join(thread, &result);
    free(block);
    free(result); // expect: double-free
}
