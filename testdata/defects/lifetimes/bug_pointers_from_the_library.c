/* Library results that lie in the caller's buffer, in a list, or in the library. */
#include <libgen.h>
#include <netdb.h>
#include <pthread.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

struct entry { char *path; };

char *second_word(const char *line)
{
    char copy[80], *rest;
    strcpy(copy, line);
    strtok_r(copy, " ", &rest);
    return strtok_r(NULL, " ", &rest); // expect: dangling-return
}

char *last_part(const char *path)
{
    char copy[80];
    strcpy(copy, path);
    return basename(copy); // expect: dangling-return
}

char *user_name(int id)
{
    char strings[512];
    struct passwd user, *found;
    if (getpwuid_r(id, &user, strings, sizeof strings, &found) != 0)
        return NULL;
    return user.pw_name; // expect: dangling-return
}

void strip_directory(struct entry *entry)
{
    char *slash = strrchr(entry->path, '/');
    if (!slash)
        return;
    free(entry->path);
    entry->path = strdup(slash + 1); // expect: use-after-free
}

int dial(int fd, const char *host)
{
    struct addrinfo *list;
    if (getaddrinfo(host, NULL, NULL, &list) != 0)
        return -1;
    struct sockaddr *address = list->ai_addr;
    freeaddrinfo(list);
    return connect(fd, address, sizeof *address); // expect: use-after-free
}

void frees_a_setting(void)
{
    char *home = getenv("HOME");
    free(home); // expect: invalid-free
}

void *work(void *argument);

void start_all(pthread_t *threads, int count)
{
    for (int i = 0; i < count; i++) {
        int index = i;
        pthread_create(&threads[i], NULL, work, &index); // expect: dangling-escape
    }
    for (int i = 0; i < count; i++)
        pthread_join(threads[i], NULL);
}

struct request { const void *data; };
struct request *next_request(void);
int submit_all(void);

int queue_greeting(void)
{
    {
        char text[] = "hello";
        next_request()->data = text; // expect: dangling-escape
    }
    return submit_all();
}
