#include <stdio.h>
#include <string.h>

int main(void)
{
    char line[80];

    if (!fgets(line, 78, stdin))
        return 1;
    memcpy(strchr(line, '\0'), "!", 2);
    return puts(line);
}
