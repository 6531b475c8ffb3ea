/* A small callee writes a local of main, which a staged walk of its caller does not have in its table. */
int a, b, *seen;

static void set(int **cell, int *item) { *cell = item; }

static void use(int **cell)
{
    *cell = &a;
    set(cell, &b);
    seen = *cell;
}

static void one(int **cell) { use(cell); }
static void two(int **cell) { one(cell); }
static void three(int **cell) { two(cell); }
static void four(int **cell) { three(cell); }
static void five(int **cell) { four(cell); }

/* One of more targets than a staged walk follows, so each is a root. */
static void (*const steps[])(int **) = {use, one, two, three, four, five};

int main(int argc, char **argv)
{
    int *local = &a;

    steps[argc](&local);
    return argv == 0;
}
