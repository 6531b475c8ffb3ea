/* LONG makes a function too long to be followed without a reason, and its program too large to be searched exhaustively. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define X4(s) s s s s
#define LONG X4(X4(X4(X4(X4(printf("%d\n", rand());)))))
