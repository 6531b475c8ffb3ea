#include <string.h>

static int extension_of(const char *path, const char **extension)
{
    *extension = NULL;
    if (!path)
        return -1;
    *extension = path + strlen(path) / 2;
    return 0;
}

int main(int argc, char **argv)
{
    const char *extension;

    if (argc != 2)
        return 1;
    extension_of(argv[1], &extension);
    return strcmp(extension, ".bmp");
}
