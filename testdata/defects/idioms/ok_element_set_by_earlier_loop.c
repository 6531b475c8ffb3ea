/* The index is below the count, so the loop has set its element. */
#include <stdlib.h>

int count, chosen;

char *name_of(int);

int first_letter(void)
{
    char **names = calloc(count, sizeof *names);

    if (!names)
        return 0;
    for (int i = 0; i < count; i++)
        names[i] = name_of(i);
    return names[chosen][0];
}
