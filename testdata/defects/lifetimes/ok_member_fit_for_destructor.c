#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct host {
    char *name, *alias, *label;
    int fd, owns_label;
};

void host_free(struct host *h)
{
    free(h->name);
    free(h->alias);
    if (h->owns_label)
        free(h->label);
    free(h);
}

int host_find(const struct host *key);

/* No destructor follows a constructor that failed. */
int host_init(struct host *h)
{
    h->name = malloc(64);
    if (read(h->fd, h->name, 64) < 0) {
        free(h->name);
        return -1;
    }
    return 0;
}

void promote_alias(struct host *h)
{
    free(h->name);
    h->name = h->alias;
    h->alias = NULL;
}

void default_label(struct host *h)
{
    h->label = "none";
    h->owns_label = 0;
}

int has_localhost(void)
{
    struct host key = {0};

    key.name = "localhost";
    return host_find(&key);
}
