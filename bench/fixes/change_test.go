package main

import (
	"slices"
	"strings"
	"testing"
)

func TestChange(t *testing.T) {
	const parent = `#ifdef CLOSED
#endif
#if defined(WITH_A) && WITH_B && !defined(WITHOUT) && defined(_SYSTEM)
#ifdef OTHER
#else
int changed(void) { return 1; }
#endif
#endif
int after(void) { return 0; }
`
	c := changeOf([]byte(parent), []byte(strings.Replace(parent, "return 1", "return 2", 1)))
	if got, want := c.options(), []string{"WITH_A", "WITH_B"}; !slices.Equal(got, want) {
		t.Errorf("options are %q, want %q", got, want)
	}
	if got, want := slices.Compact(c.exported()), []string{"changed"}; !slices.Equal(got, want) {
		t.Errorf("functions are %q, want %q", got, want)
	}
}
