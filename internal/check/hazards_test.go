package check_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/check"
	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// deepChain passes the argument down more calls than the search follows, to a use on line 1.
func deepChain(argument string) string {
	const depth = 60
	var text strings.Builder
	text.WriteString("static int f0(int *p) { return *p; }\n")
	for i := 1; i <= depth; i++ {
		fmt.Fprintf(&text, "static int f%d(int *p) { return f%d(p); }\n", i, i-1)
	}
	return text.String() + fmt.Sprintf("int main(int n, char **v) { return f%d(%s); }\n", depth, argument)
}

func TestTiers(t *testing.T) {
	found := []string{"a.c:1 null-deref"}
	for name, c := range map[string]struct {
		program          string
		byDefault, inAll []string
	}{
		"certain, beyond the search":  {deepChain("0"), found, found},
		"harmless, beyond the search": {deepChain("&n"), nil, nil},
		"refuted by a constant":       {"int main(void) { int off = 0, *p = 0; return off ? *p : 0; }", nil, found},
		"unchecked allocation":        {"void *malloc(__SIZE_TYPE__); int main(void) { return *(int *)malloc(4) = 0; }", nil, found},
		"once in both":                {"int main(void) { int *p = 0; *p = 1;\nreturn *p; }", found, found},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			result := analyzeText(t, "a.c", c.program)
			if got := places(run(t, result, check.Options{})); !slices.Equal(got, c.byDefault) {
				t.Errorf("by default: got %q, want %q", got, c.byDefault)
			}
			if got := places(run(t, result, check.Options{All: true})); !slices.Equal(got, c.inAll) {
				t.Errorf("with All: got %q, want %q", got, c.inAll)
			}
		})
	}
}

func TestParameterOfDeadCallIsNoFinding(t *testing.T) {
	guarded := strings.Replace(deepChain("0"), "return f0(p);", "return p ? f0(p) : 0;", 1)
	program := analyzeText(t, "a.c", guarded).Program
	result, err := treewalk.Analyze(tuning.With(t.Context(), tuning.Switches{Staged: true}), program, treewalk.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := places(run(t, result, check.Options{})); got != nil {
		t.Errorf("got %q", got)
	}
}

func TestNullThatAnEarlierCallMayRefuseIsNoFinding(t *testing.T) {
	program := deepChain("0")
	program = strings.Replace(program, "static int f0(int *p) { return *p; }", "int usable(int *); static int f0(int *p) { return usable(p) ? *p : 0; }", 1)
	result := analyzeText(t, "a.c", program)
	if got := places(run(t, result, check.Options{})); len(got) > 0 {
		t.Errorf("by default: got %q, want none", got)
	}
	if got, want := places(run(t, result, check.Options{All: true})), []string{"a.c:1 null-deref"}; !slices.Equal(got, want) {
		t.Errorf("with All: got %q, want %q", got, want)
	}
}

func TestAllHasOneFindingForEachOriginLikeliestFirst(t *testing.T) {
	result := analyzeText(t, "a.c", `void *malloc(__SIZE_TYPE__); int rand(void);
		static int a(int *p) { return *p; }
		static int b(int *p) { return *p; }
		int main(void) { int *block = malloc(4), *none = 0;
		if (rand()) return a(block); if (rand()) return b(block);
		return *none; }`)
	var got []string
	for _, f := range run(t, result, check.Options{All: true}) {
		if f.Rule == finding.NullDeref {
			got = append(got, fmt.Sprint(f.Span.Position().Line, " ", f.Trace[len(f.Trace)-1].Span.Position().Line))
		}
	}
	if want := []string{"6 4", "2 3"}; !slices.Equal(got, want) {
		t.Errorf("got the lines and last notes %q, want %q", got, want)
	}
}

func TestMustRestsOnNoGuess(t *testing.T) {
	for program, want := range map[string]finding.Certainty{
		"int f(void) { int *p = 0; return *p; }":                                                   finding.Must,
		"struct s { int on; }; int f(struct s *s) { int *p = 0; if (s->on) return *p; return 0; }": finding.May,
	} {
		findings := run(t, analyzeText(t, "a.c", program), check.Options{})
		if len(findings) != 1 || findings[0].Certainty != want {
			t.Fatalf("%s: got %v, want one that is %s", program, findings, want)
		}
		isGuess := func(s finding.Step) bool { return strings.HasPrefix(s.Message, "assuming") }
		if slices.ContainsFunc(findings[0].Trace, isGuess) != (want == finding.May) {
			t.Errorf("%s: the trace is %v", program, findings[0].Trace)
		}
	}
}
