/* Each block from alloca is linked to the one before, and all end together. */
#include <alloca.h>
#include <stdio.h>

struct letter { struct letter *next; int code; };

int sum(void)
{
    struct letter *head, **tail = &head;
    int code, total = 0;

    while ((code = getchar()) != EOF) {
        struct letter *letter = alloca(sizeof *letter);

        *tail = letter;
        tail = &letter->next;
        letter->code = code;
    }
    *tail = NULL;
    for (; head; head = head->next)
        total += head->code;
    return total;
}
