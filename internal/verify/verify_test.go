package verify_test

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/verify"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// An analysis is one way of getting facts.
type analysis struct {
	name     string
	options  treewalk.Options
	switches tuning.Switches
}

var flow = analysis{name: "flow"}

// soundAnalyses are every engine, and the flow engine in each of its modes.
func soundAnalyses() []analysis {
	all := []analysis{
		{name: "no-memo", switches: tuning.Switches{NoMemo: true}},
		{name: "staged", switches: tuning.Switches{Staged: true}},
		{name: "roots-only", switches: tuning.Switches{Staged: true, RootsOnly: true}},
		{name: "capped", switches: tuning.Switches{Staged: true, MaxSet: 3}},
		{name: "joined-contexts", switches: tuning.Switches{JoinContexts: true}},
	}
	for _, engine := range treewalk.Engines() {
		all = append(all, analysis{name: string(engine), options: treewalk.Options{Engine: engine}})
	}
	return all
}

// must(f())(t) is the value of f, which has to succeed.
func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func newBuilder(t *testing.T, compiler string) *verify.Builder {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("verify needs Linux")
	}
	builder := must(verify.NewBuilder(t.Context(), compiler))(t)
	t.Cleanup(func() {
		if err := builder.Close(); err != nil {
			t.Error(err)
		}
	})
	return builder
}

func load(t *testing.T, compiler, path string) *syntax.Program {
	t.Helper()
	program := must(syntax.Load(t.Context(), syntax.Config{Paths: []string{path}, Compiler: compiler, KeepExpanded: true}))(t)
	for _, diagnostic := range program.Diagnostics {
		t.Error(diagnostic)
	}
	return program
}

func analyze(t *testing.T, program *syntax.Program, analyses ...analysis) []*treewalk.Result {
	t.Helper()
	results := make([]*treewalk.Result, len(analyses))
	for i, a := range analyses {
		results[i] = must(treewalk.Analyze(tuning.With(t.Context(), a.switches), program, a.options))(t)
	}
	return results
}

// trace runs a program with the arguments 1 to runs. Each run must end with the status.
func trace(t *testing.T, builder *verify.Builder, results []*treewalk.Result, runs, status int) *verify.Trace {
	t.Helper()
	executable := must(builder.Build(t.Context(), results[0].Program, nil, results...))(t)
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	for run := 1; run <= runs; run++ {
		var messages bytes.Buffer
		state := must(executable.Run(ctx, []string{fmt.Sprint(run)}, verify.Streams{Err: &messages}))(t)
		if state.ExitCode() != status {
			t.Fatalf("run %d ended with %s\n%s", run, state, &messages)
		}
	}
	trace := must(executable.Trace())(t)
	if err := executable.Remove(); err != nil {
		t.Error(err)
	}
	return trace
}

// wantSound fails for each analysis that the trace contradicts.
func wantSound(t *testing.T, trace *verify.Trace, analyses []analysis, results []*treewalk.Result) {
	t.Helper()
	const shown = 3
	for i, a := range analyses {
		report := trace.Check(results[i], a.options)
		if report.Reached == 0 || report.Incomplete {
			t.Errorf("%s: reached %d sites; incomplete: %t", a.name, report.Reached, report.Incomplete)
		}
		for _, contradiction := range report.Contradictions[:min(len(report.Contradictions), shown)] {
			t.Errorf("%s: %s", a.name, contradiction)
		}
	}
}

// Each program checks its own behaviour, so its status also shows that the probes changed nothing.
func TestProgramsRunWithoutContradiction(t *testing.T) {
	paths := must(filepath.Glob("testdata/programs/*.c"))(t)
	for _, compiler := range []string{"cc", "clang"} {
		t.Run(compiler, func(t *testing.T) {
			if _, err := exec.LookPath(compiler); err != nil && compiler == "clang" {
				t.Skip("clang is not installed")
			}
			builder := newBuilder(t, compiler)
			for _, path := range paths {
				t.Run(filepath.Base(path), func(t *testing.T) {
					t.Parallel()
					analyses := soundAnalyses()
					results := analyze(t, load(t, compiler, path), analyses...)
					wantSound(t, trace(t, builder, results, 1, 0), analyses, results)
				})
			}
		})
	}
}

// A marked is a result for a file in which comments name lines.
type marked struct {
	*treewalk.Result
	lines []string
}

// fact returns the index of the first fact on the marked line.
func (m marked) fact(t *testing.T, mark string) int {
	t.Helper()
	for i, fact := range m.Facts {
		if strings.HasSuffix(m.lines[fact.Span.Position().Line-1], "// "+mark) {
			return i
		}
	}
	t.Fatalf("no fact on the line marked %s", mark)
	return 0
}

func TestWrongFactsAreCaught(t *testing.T) {
	const path, killed = "testdata/wrong.c", -1
	results := analyze(t, load(t, "", path), flow)
	seen := trace(t, newBuilder(t, ""), results, 1, killed)
	wantSound(t, seen, []analysis{flow}, results)
	m := marked{results[0], strings.Split(string(must(os.ReadFile(path))(t)), "\n")}

	setOf := func(mark string) *treewalk.PointsTo { return m.Facts[m.fact(t, mark)].PointsTo }
	asMust := func(mark string) *treewalk.PointsTo {
		return &treewalk.PointsTo{Qualifier: treewalk.Must, Targets: setOf(mark).Targets}
	}
	notNull := &treewalk.PointsTo{Qualifier: treewalk.May, Targets: []*treewalk.Target{{Kind: treewalk.Unknown, Name: "unknown"}}}
	for _, test := range []struct {
		mark        string
		claim       *treewalk.PointsTo // nil to claim that the site is unreachable
		observation string
	}{
		{"a", setOf("b"), "a, declared at"},
		{"b", setOf("a"), "b, declared at"},
		{"x", setOf("y"), "x, declared at"},
		{"y", setOf("x"), "y, declared at"},
		{"second", setOf("first"), "pair.second, declared at"},
		{"first", setOf("second"), "pair, declared at"},
		{"wrapped", setOf("wrapped-again"), "a heap block from testdata/wrong.c:15"},
		{"heap-second", setOf("heap-first"), "a heap block from testdata/wrong.c:15"},
		{"past-header-first", setOf("past-header-second"), "a heap block from"},
		{"past-header-second", setOf("past-header-first"), "a heap block from"},
		{"a", setOf("unset"), "a, declared at"},
		{"argv", setOf("unset"), "memory that is no object of the program"},
		{"sentinel", setOf("argv"), "a small integer"},
		{"alloca", setOf("x"), "the alloca block"},
		{"string", setOf("equal-string"), "the string at"},
		{"strdup", setOf("argv"), "a heap block"},
		{"x", setOf("argv"), "x, declared at"},
		{"argv", setOf("string"), "memory that is no object of the program"},
		{"one", setOf("two"), "the function one"},
		{"null", setOf("a"), "NULL"},
		{"null", notNull, "NULL"},
		{"older-block", asMust("older-block"), "an older one of several objects named a heap block"},
		{"outer-local", asMust("outer-local"), "an older one of several objects named here"},
		{"in-child", setOf("b"), "a, declared at"},
		{"before-crash", setOf("b"), "a, declared at"},
		{"a", nil, "a run that did"},
	} {
		if test.claim != nil && test.claim.Has(treewalk.Uninitialized) && !seen.PoisonsLocals() {
			continue
		}
		wrong, i := *m.Result, m.fact(t, test.mark)
		fact := wrong.Facts[i]
		if fact.PointsTo = test.claim; test.claim == nil {
			wrong.Facts, wrong.Unreachable = nil, []treewalk.Fact{fact}
		} else {
			wrong.Facts = []treewalk.Fact{fact}
		}
		got := seen.Check(&wrong, treewalk.Options{}).Contradictions
		if len(got) != 1 || got[0].Position != fact.Span.Position() || !strings.HasPrefix(got[0].Observation, test.observation) {
			t.Errorf("%s: got %v, want one contradiction that observed %q", test.mark, got, test.observation)
		}
	}
}
