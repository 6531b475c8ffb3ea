/* The callee counts something down, but only after it has freed the reply. */
#include <stdlib.h>

struct client { int pending; };
struct reply { int kind; };

static int expire(struct client *client, struct reply *reply)
{
    int kind = reply->kind;
    free(reply);
    if (kind != 3)
        return 1;
    client->pending--;
    return 0;
}

int report(struct client *client, struct reply *reply)
{
    if (!expire(client, reply))
        return 0;
    return reply->kind; // expect: use-after-free
}
