/* One function appends both text and structs that are cast to char *. Their pointers come back out. */
#include <string.h>
int a, b;
struct message { int *payload; } sent = {&a}, received;
int *bare = &b;
static const char *const words[] = {
    "w0", "w1", "w2", "w3", "w4", "w5", "w6", "w7", "w8", "w9", "w10", "w11", "w12", "w13", "w14", "w15",
    "w16", "w17", "w18", "w19", "w20", "w21", "w22", "w23", "w24", "w25", "w26", "w27", "w28", "w29", "w30",
    "w31", "w32", "w33", "w34", "w35", "w36", "w37", "w38", "w39"
};
static char queue[1024];
static size_t used;

static void move(char *to, const char *from, size_t size) { memcpy(to, from, size); }

static void put(const char *from, size_t size)
{
    move(queue + used, from, size);
    used += size;
}

int main(void)
{
    put((const char *)&sent, sizeof sent);
    put((const char *)&bare, sizeof bare);
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) put(words[i], strlen(words[i]));
    move((char *)&received, queue, sizeof received);
    int *again;
    memcpy(&again, queue + sizeof sent, sizeof again);
    return *received.payload + *again;
}
