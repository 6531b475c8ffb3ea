/* The program cannot have made a struct that it has no definition of, so to destroy one is to free it. */
struct session;
struct lock { int held; };

int session_send(struct session *, const char *);
void session_destroy(struct session *);
struct lock *lock_of(int id);
void lock_destroy(struct lock *);

int finish(struct session *s)
{
    session_destroy(s);
    return session_send(s, "bye"); // expect: use-after-free
}

int reset(int id)
{
    struct lock *l = lock_of(id);

    lock_destroy(l);
    return l->held = 0;
}
