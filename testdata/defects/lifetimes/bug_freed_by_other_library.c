/* The code of the constructor and the destructor is not given. */
struct key { int bits; };

struct key *key_new(void);
void key_free(struct key *key);

int strength(void)
{
    struct key *key = key_new();
    if (!key)
        return 0;
    key_free(key);
    return key->bits; // expect: use-after-free
}
