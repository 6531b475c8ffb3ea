/* The thread is done with its argument long before it is joined. */
#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>

static sem_t taken;

static void *twice(void *argument)
{
    int *result = malloc(sizeof *result);
    *result = 2 * *(int *)argument;
    sem_post(&taken);
    return result;
}

int compute(int n)
{
    pthread_t thread;
    void *result;
    int *argument = malloc(sizeof *argument);
    *argument = n;
    if (pthread_create(&thread, NULL, twice, argument) != 0)
        return -1;
    sem_wait(&taken);
    free(argument);
    pthread_join(thread, &result);
    n = *(int *)result;
    free(result);
    return n;
}
