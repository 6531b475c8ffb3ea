/* A call that never runs, of a function that is missing, shows nobody the program's structs. */
struct node { struct node *next; } first, second;
void missing(struct node *);

void never_called(void)
{
    first.next = &second;
    missing(&first);
    struct node *next = first.next;     // want NULL second
    (void)next;
}

int main(void) { return 0; }
