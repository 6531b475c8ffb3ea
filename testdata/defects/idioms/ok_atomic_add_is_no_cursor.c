/* An atomic addition steps a pointer as strsep does, but reads nothing through it. */
#include <stdlib.h>

int main(void)
{
    char *block = malloc(8);
    char *position = block;
    if (!block)
        return 1;
    free(block);
    __sync_fetch_and_add(&position, 1);
    return 0;
}
