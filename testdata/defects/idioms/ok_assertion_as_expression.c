void complain(const char *condition, const char *file, int line);

#define require(c) ((void)((c) || (complain(#c, __FILE__, __LINE__), 1)))

int read_kind(void);

char first_letter(void)
{
    const char *name;
    int kind = read_kind();

    if (kind == 1)
        name = "one";
    else
        require(kind != kind);
    return name[0];
}
