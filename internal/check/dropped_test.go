package check_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/check"
)

// crowded replaces each MANY by so many branches that the search drops paths.
func crowded(body string) string {
	var many strings.Builder
	for i := range 1500 {
		fmt.Fprintf(&many, "if (work(c, %d)) c->n += %d; ", i, i)
	}
	return "struct context { int flags, n, *window; }; int work(struct context *, int);\n" +
		"int run(struct context *c) {\n" + strings.ReplaceAll(body, "MANY", many.String()) + "\nreturn 0; }\n"
}

func TestDroppedPathsProveNothing(t *testing.T) {
	for name, c := range map[string]struct {
		body string
		want []string
	}{
		"a flag guards the assignment and the use": {body: `int *p, own = 0; if (c->flags & 1) c->n = 0;
			if (~c->flags & 1) { MANY p = &own; } else p = 0;
			MANY if (~c->flags & 1) return *p;`},
		"a status guards an output": {body: `int *p, **out = &p; if (c->flags & 1) c->n = 0;
			if (~c->flags & 1) { MANY *out = c->window; }
			MANY if (c->n == 1) return *p;`},
		"nothing sets the pointer": {body: `int *p;
			MANY if (c->n == 1) return *p;`, want: []string{"a.c:4 uninit-pointer"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if got := places(run(t, analyzeText(t, "a.c", crowded(c.body)), check.Options{})); !slices.Equal(got, c.want) {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}
