struct colour { int *shade; } red, green, blue, grey;
struct point { int x; } origin;
int a, b, c, d;

static struct colour *pick(struct colour *colour) { return colour; }
static int *same(int *p) { return p; }

int main(void)
{
    pick(&red), pick(&green), pick(&blue);
    same(&a), same(&b), same(&c);
    struct colour *chosen = pick(&grey);
    int *any = same(&d);
    struct point *few = &origin;
    return chosen == 0 || any == 0 || few == 0;
}
