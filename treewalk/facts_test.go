package treewalk_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/engine/enginetest"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// A comment "want t -> a" is a must, "a | b" exactly that may-set, "a (may)" a
// may-set of one, and "a | ..." at least a. "want *p -> a" is about a
// dereference, and "want t unreachable" about a site that no run gets to.
var wantComment = regexp.MustCompile(`// want (\S+) (?:-> (.*)|unreachable)`)

type want struct {
	line         int
	expr         string
	targets      []string
	may, atLeast bool
}

func wantsIn(t *testing.T, path string) []want {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var wants []want
	for i, line := range strings.Split(string(text), "\n") {
		match := wantComment.FindStringSubmatch(line)
		if match == nil {
			continue
		}
		w := want{line: i + 1, expr: match[1]}
		list, may := strings.CutSuffix(match[2], " (may)")
		if list, w.atLeast = strings.CutSuffix(list, " | ..."); list != "" {
			w.targets = slices.Sorted(strings.SplitSeq(list, " | "))
		}
		w.may = may || len(w.targets) > 1
		wants = append(wants, w)
	}
	if len(wants) == 0 {
		t.Fatalf("%s wants nothing", path)
	}
	return wants
}

func (w want) isAbout(fact treewalk.Fact) bool {
	expr := fact.Expr()
	if fact.Kind == treewalk.Deref {
		expr = "*" + expr
	}
	return fact.Span.Position().Line == w.line && expr == w.expr
}

// namesOf spells heap objects by their line alone.
func namesOf(p *treewalk.PointsTo) []string {
	var names []string
	for _, target := range p.Targets {
		name := strings.Join(append([]string{target.Name}, target.Fields...), ".")
		names = append(names, regexp.MustCompile(`@\S*:`).ReplaceAllString(name, "@"))
	}
	slices.Sort(names)
	return names
}

var load = enginetest.Load

func analyze(ctx context.Context, t *testing.T, program *syntax.Program) *treewalk.Result {
	t.Helper()
	result, err := treewalk.Analyze(ctx, program, treewalk.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func eachCase(t *testing.T, test func(t *testing.T, program *syntax.Program, wants []want)) {
	paths, err := filepath.Glob("../testdata/facts/*.c")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { test(t, load(t, path), wantsIn(t, path)) })
	}
}

func TestFacts(t *testing.T) {
	eachCase(t, func(t *testing.T, program *syntax.Program, wants []want) {
		result := analyze(t.Context(), t, program)
		facts := result.BySource()
		for _, w := range wants {
			i := slices.IndexFunc(facts, w.isAbout)
			switch {
			case w.targets == nil:
				if !slices.ContainsFunc(result.Unreachable, w.isAbout) {
					t.Errorf("line %d: %s is not unreachable", w.line, w.expr)
				}
			case i < 0:
				t.Errorf("line %d: no fact about %s", w.line, w.expr)
			case !w.accepts(facts[i].PointsTo):
				t.Errorf("line %d: %s -> %q (%s), want %q", w.line, w.expr, namesOf(facts[i].PointsTo), facts[i].Qualifier, w.targets)
			}
		}
	})
}

func (w want) accepts(p *treewalk.PointsTo) bool {
	got := namesOf(p)
	if w.atLeast {
		return !slices.ContainsFunc(w.targets, func(name string) bool { return !slices.Contains(got, name) })
	}
	return slices.Equal(got, w.targets) && w.may == (p.Qualifier == treewalk.May)
}

func listing(result *treewalk.Result) []string {
	var lines []string
	for _, fact := range result.Facts {
		lines = append(lines, fmt.Sprint(fact.Span.Position(), fact.Expr(), namesOf(fact.PointsTo), fact.Qualifier))
	}
	return lines
}

func TestSummariesChangeNoFact(t *testing.T) {
	eachCase(t, func(t *testing.T, program *syntax.Program, _ []want) {
		with := listing(analyze(t.Context(), t, program))
		without := listing(analyze(tuning.With(t.Context(), tuning.Switches{NoMemo: true}), t, program))
		if !slices.Equal(with, without) {
			t.Errorf("with summaries:\n%s\nwithout:\n%s", strings.Join(with, "\n"), strings.Join(without, "\n"))
		}
	})
}
