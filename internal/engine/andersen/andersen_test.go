package andersen_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/engine/andersen"
	"github.com/ptsannotate/ptsannotate/internal/engine/enginetest"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

func TestEffects(t *testing.T) {
	source := enginetest.Load(t, "testdata/effects.c")
	program := enginetest.Extract(t, source)
	effects, err := andersen.Solve(t.Context(), program, "")
	if err != nil {
		t.Fatal(err)
	}
	object := func(name string) signatures.Object {
		return program.Names.Variable(source.Variables[slices.IndexFunc(source.Variables, func(v *syntax.Variable) bool { return v.Name == name })])
	}
	calls := map[string]*syntax.Expr{}
	syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		if f := e.Callee(); f != nil {
			calls[f.Name] = e
		}
		return true
	}}.WalkStmt(source.Mains[0].Body)

	word := source.PointerSize
	for _, test := range []struct {
		call, variable string
		offset         int64
		want           bool
	}{
		{"forward", "pair", 0, true},
		{"forward", "pair", word, false},
		{"nothing", "pair", 0, false},
		{"absent", "given", 0, true},
		{"absent", "quiet", 0, false},
		{"pthread_create", "raced", 0, true},
	} {
		bytes := signatures.Place{Offset: test.offset}.Region(word)
		if got := effects.WritesOf(nil, calls[test.call]).Touch(object(test.variable), bytes); got != test.want {
			t.Errorf("%s may write %s+%d: got %v", test.call, test.variable, test.offset, got)
		}
	}
	if !effects.Escapes(object("given")) || effects.Escapes(object("quiet")) {
		t.Error("want given to escape, and not quiet")
	}
	if !effects.Concurrent(object("raced")) || effects.Concurrent(object("quiet")) {
		t.Error("want a thread to write raced, and not quiet")
	}
	if callees := effects.Callees(calls["pthread_create"]); !slices.Contains(callees, enginetest.Function(t, source, "worker")) {
		t.Errorf("pthread_create runs %d functions, and not worker", len(callees))
	}
}

func TestUnreachedCodeKeepsToDeclaredTypes(t *testing.T) {
	enginetest.Run(t, "testdata/unreached.c", treewalk.Andersen)
}

// Past the budget a wide set is unknown, but for a struct that only typed objects can be.
func TestCappedSets(t *testing.T) {
	ctx := tuning.With(t.Context(), tuning.Switches{MaxSet: 2})
	result, err := treewalk.Analyze(ctx, enginetest.Load(t, "testdata/capped.c"), treewalk.Options{Engine: treewalk.Andersen})
	if err != nil {
		t.Fatal(err)
	}
	got := map[int][]string{}
	for _, fact := range result.BySource() {
		line := fact.Span.Position().Line
		for _, target := range fact.Targets {
			got[line] = append(got[line], target.Name)
		}
		slices.Sort(got[line])
	}
	for line, want := range map[int][]string{12: {"NULL", "blue", "green", "grey", "red"}, 13: {"unknown"}, 14: {"origin"}} {
		if !slices.Equal(got[line], want) {
			t.Errorf("line %d: got %q, want %q", line, got[line], want)
		}
	}
	if !slices.ContainsFunc(result.Losses, func(loss treewalk.Loss) bool { return strings.Contains(loss.Reason, "passed its budget") }) {
		t.Errorf("no loss tells of the cap: %v", result.Losses)
	}
}

func TestAWideMisfitIsUnknown(t *testing.T) {
	enginetest.Run(t, "testdata/misfit.c", treewalk.Andersen, treewalk.Flow)
}
