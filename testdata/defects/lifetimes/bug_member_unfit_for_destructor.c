#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct host {
    char *name, *alias, *banner;
    int fd, banner_length;
};

void host_free(struct host *h)
{
    if (!h)
        return;
    free(h->name);
    if (h->alias)
        free(h->alias);
    free(h->banner);
    free(h);
}

void default_alias(struct host *h)
{
    if (!h->alias)
        h->alias = h->name; // expect: double-free
}

void default_name(struct host *h) { h->name = "localhost"; } // expect: invalid-free

void name_from_setting(struct host *h) { h->name = getenv("HOST"); } // expect: invalid-free

void set_name(struct host *h, const char *text)
{
    h->name = strdup(text);
    if (h->name && h->name[0] == '[')
        h->name++; // expect: invalid-free
}

int read_banner(struct host *h)
{
    if (h->banner_length != 0)
        return 0;
    h->banner_length = 64;
    h->banner = malloc(64);
    if (read(h->fd, h->banner, 64) < 0) {
        free(h->banner); // expect: double-free
        return -1;
    }
    return 0;
}
