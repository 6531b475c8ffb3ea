/* Every caller trusts the accessor. Its null is for a kind that only an earlier guess made this one. */
struct node { int kind, keys[4]; };

static int *keys_of(struct node *n, int kind) { return kind + 1 == 1 ? 0 : n->keys; }

int second_key(struct node *n) { return keys_of(n, 1)[1]; }
int third_key(struct node *n) { return keys_of(n, 2)[2]; }

static int first_key(struct node *n)
{
    if (n->kind != 0)
        return 0;
    return keys_of(n, n->kind * 2)[0];
}

int (*const first)(struct node *) = first_key;
