#include <pwd.h>
#include <stdlib.h>
#include <string.h>

int id_of(const char *user) { return getpwnam(user)->pw_uid; } // expect: null-deref

size_t home_length(void) { return strlen(getenv("HOME")); } // expect: null-deref

size_t tested_length(void) { return getenv("TERM") ? strlen(getenv("TERM")) : 0; }
