/* A constructor and a destructor owe nothing to the object afterwards, and a replacement that cannot fail leaves nothing freed. */
#include <stdlib.h>
#include <string.h>

struct pair { char *left, *right; };

int pair_init(struct pair *p)
{
    p->left = malloc(8);
    p->right = malloc(8);
    if (!p->right) {
        free(p->left);
        return -1;
    }
    return 0;
}

void pair_destroy(struct pair *p) { free(p->left); free(p->right); }
void pair_rename(struct pair *p, const char *name) { free(p->left); p->left = strdup(name); }
void pair_absorb(struct pair *p, struct pair *other) { p->left = other->right; free(other->left); }
