/* No invariant can make a local outlive its block. */
#include <stdio.h>

struct peer { int family, port, quiet; };

static int is_named(struct peer *peer) { return peer->family == 2 && peer->port > 0; }

void print(struct peer *peer)
{
    const char *text = "?";
    if (is_named(peer)) {
        char name[16];
        snprintf(name, sizeof name, "%d", peer->port);
        text = name;
    }
    if (!peer->quiet)
        puts(text); // expect: dangling-use
}
