package incremental_test

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/verify/randprog"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

var seeds = flag.Uint64("seeds", 4, "try `N` random programs")

func load(t *testing.T, path, source string) *syntax.Program {
	t.Helper()
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	program, err := syntax.Load(t.Context(), syntax.Config{Paths: []string{path}})
	if err != nil || len(program.Diagnostics) > 0 {
		t.Fatalf("cannot read the program: %v %v\n%s", err, program.Diagnostics, source)
	}
	return program
}

// analyse returns all of a staged analysis as text, and the roots that it walked.
func analyse(ctx context.Context, t *testing.T, program *syntax.Program, options treewalk.Options) (lines, walked []string) {
	t.Helper()
	switches := tuning.From(ctx)
	switches.Staged = true
	var mutex sync.Mutex
	ctx = tuning.WithRootObserver(tuning.With(ctx, switches), func(name string) {
		mutex.Lock()
		defer mutex.Unlock()
		walked = append(walked, name)
	})
	result, err := treewalk.Analyze(ctx, program, options)
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(walked)
	return describe(result), walked
}

func describe(r *treewalk.Result) (lines []string) {
	target := func(t *treewalk.Target) string {
		if t == nil {
			return "none"
		}
		text := fmt.Sprint(t.Kind, t.Name, t.Function, t.Fields, t.Dangling, t.Type, t.Constructor, t.Span.Position())
		for _, call := range t.Allocations {
			text += fmt.Sprint(" ", call.ID)
		}
		return text
	}
	set := func(p *treewalk.PointsTo) string {
		text := fmt.Sprint(p.Qualifier, p.MayBeNull, p.NearNull)
		for _, t := range p.Targets {
			text += "; " + target(t)
		}
		return text
	}
	add := func(parts ...any) { lines = append(lines, fmt.Sprintln(parts...)) }
	for list, facts := range [][]treewalk.Fact{r.Facts, r.Reads, r.Arguments, r.Unreachable} {
		for _, f := range facts {
			add("fact", list, f.Span.Position(), f.Value.ID, f.Kind, f.Expr(), set(f.PointsTo))
		}
	}
	for _, u := range r.Updates {
		add("update", u.Site.Span.Position(), u.Stmt.Span.Position(), u.Function.Name, target(u.Location), set(u.PointsTo))
	}
	for _, h := range r.Hazards {
		add("hazard", h.Pointer.Span.Position(), h.Pointer.ID, h.Function.Name, h.Kind, h.Reach, target(h.Target))
	}
	for _, c := range r.Calls {
		add("call", c.Site.Span.Position(), c.Caller.Name, c.Callee.Name)
	}
	for _, l := range r.Losses {
		add("loss", l.Span.Position(), l.Budget, l.Reason)
	}
	return lines
}

func firstDifference(got, want []string) string {
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			return fmt.Sprintf("got  %swant %s", got[i], want[i])
		}
	}
	return fmt.Sprintf("got %d lines, want %d", len(got), len(want))
}

// watchSolution puts a pre-analysis in an empty cache. It returns a function that
// reports whether that entry has been written anew since it was last asked.
func watchSolution(ctx context.Context, t *testing.T, program *syntax.Program, cache string) func() bool {
	t.Helper()
	if _, err := treewalk.Analyze(ctx, program, treewalk.Options{Engine: treewalk.Andersen, Cache: cache}); err != nil {
		t.Fatal(err)
	}
	entries, _ := filepath.Glob(filepath.Join(cache, "*"))
	if len(entries) != 1 {
		t.Fatalf("the cache has %v, want one entry", entries)
	}
	last, _ := os.Stat(entries[0])
	return func() bool {
		before := last
		last, _ = os.Stat(entries[0])
		return !os.SameFile(before, last)
	}
}

func TestAnyEditsGiveTheColdResult(t *testing.T) {
	const edits = 30
	for seed := range *seeds {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			t.Parallel()
			// With every callee a root, more passes between roots; without, more is walked in context.
			ctx := tuning.With(t.Context(), tuning.Switches{RootsOnly: seed%2 == 1, MaxSet: []int{0, 0, 0, 6}[seed%4]})
			cold := []treewalk.Options{treewalk.Options{}.ForIndex(), {}, {NoFacts: true}}[seed%3]
			warm := cold
			warm.Cache = t.TempDir()
			source, path, edit := newEditedProgram(seed), filepath.Join(t.TempDir(), "main.c"), "start"
			coldWalks, warmWalks, solutions := 0, 0, 0
			isNewSolution := watchSolution(ctx, t, load(t, path, source.String()), warm.Cache)
			for step := range edits {
				program := load(t, path, source.String())
				want, all := analyse(ctx, t, program, cold)
				got, some := analyse(ctx, t, program, warm)
				if !slices.Equal(got, want) {
					t.Fatalf("after edit %d, %s:\n%s\n%s", step, edit, firstDifference(got, want), source)
				}
				// The walk hides some faults of the pre-analysis, so that is also compared alone.
				want, _ = analyse(ctx, t, program, treewalk.Options{Engine: treewalk.Andersen})
				if got, _ = analyse(ctx, t, program, treewalk.Options{Engine: treewalk.Andersen, Cache: warm.Cache}); !slices.Equal(got, want) {
					t.Fatalf("the pre-analysis after edit %d, %s:\n%s\n%s", step, edit, firstDifference(got, want), source)
				}
				if isNewSolution() {
					solutions++
				}
				coldWalks, warmWalks, edit = coldWalks+len(all), warmWalks+len(some), source.edit()
			}
			if t.Logf("%d of %d walks were made again", warmWalks, coldWalks); warmWalks*10 > coldWalks*9 {
				t.Error("too few walks were recalled to show anything")
			}
			if t.Logf("%d of %d solutions were found again", solutions, edits); solutions > edits*9/10 || solutions < edits/10 {
				t.Error("too few solutions were recalled, or too few found again, to show anything")
			}
		})
	}
}

func TestAnyThreadCountGivesOneResult(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for seed := range *seeds {
		for _, source := range []string{newEditedProgram(seed).String(), randprog.Generate(seed)} {
			ctx := tuning.With(t.Context(), tuning.Switches{RootsOnly: seed%2 == 1})
			program := load(t, filepath.Join(t.TempDir(), "main.c"), source)
			var want []string
			for _, threads := range []int{1, 2, 5} {
				runtime.GOMAXPROCS(threads)
				if got, _ := analyse(ctx, t, program, treewalk.Options{}.ForIndex()); threads == 1 {
					want = got
				} else if !slices.Equal(got, want) {
					t.Errorf("seed %d on %d threads:\n%s", seed, threads, firstDifference(got, want))
				}
			}
		}
	}
}

func TestAnEditRedoesOnlyWhatItTouches(t *testing.T) {
	const source = `void *malloc(unsigned long);
int a, b, peeks, *first = &a, *second = &a;
int *make(void) { return malloc(4); }
int *choose(void) { return &a; }
int peek(int *p) { peeks++; return *p + 1; }
int useMade(void) { int *p = make(); return *p; }
int useChosen(void) { return peek(choose()); }
int useFirst(void) { return *first; }
int useSecond(void) { return *second; }
int main(void) { return useMade() + useChosen() + useFirst() + useSecond(); }
`
	ctx := tuning.With(t.Context(), tuning.Switches{RootsOnly: true})
	for _, c := range []struct{ name, old, new, want string }{
		{"nothing but lines", "int a,", "\n\n/* moved */ int a,", ""},
		{"a local pointer", "return *p + 1;", "int x, *q = &x; return *q = *p;", "peek"},
		{"the code before an allocation", "return malloc(4);", "int n = 4; return malloc(n);", "make"},
		{"a result", "return &a;", "return &b;", "choose peek useChosen"},
		{"a static's value", "*second = &a", "*second = &b", "useSecond"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path, options := filepath.Join(t.TempDir(), "main.c"), treewalk.Options{Cache: t.TempDir()}
			analyse(ctx, t, load(t, path, source), options)
			program := load(t, path, strings.Replace(source, c.old, c.new, 1))
			got, walked := analyse(ctx, t, program, options)
			if walked := strings.Join(slices.Compact(walked), " "); walked != c.want {
				t.Errorf("walked %q again, want %q", walked, c.want)
			}
			if want, _ := analyse(ctx, t, program, treewalk.Options{}); !slices.Equal(got, want) {
				t.Error(firstDifference(got, want))
			}
		})
	}
}

// Each edit here leaves the text of main, and the pre-analysis's sets, as they were.
func TestAWalkDependsOnMoreThanItsTextAndSets(t *testing.T) {
	heavy := strings.Repeat("count++; ", 150)
	source := `void (*signal(int, void (*)(int)))(int);
int a, b, count, *global = &a, *shared;
void poke(void) { count++; ` + heavy + heavy + `}
void handle(int signal) { count--; }
int *same(int *p) { ` + heavy + ` return p; }
int *source(int *p) { ` + heavy + heavy + ` return p; }
void elsewhere(void) { global = shared = count ? &a : &b; same(&b); poke(); poke(); poke(); source(&b); source(&b); }
int main(void) {
	int sum = *global;
	global = &a; poke(); sum += *global;
	shared = &a; sum += *shared + *same(&a) + *source(&a);
	signal(2, handle);
	elsewhere();
	return sum;
}
`
	for _, c := range []struct{ name, old, new string }{
		{"the first value of a static", "*global = &a", "*global = &b"},
		{"what a callee writes", "void poke(void) {", "void poke(void) { global = &b;"},
		{"what a handler writes", "count--;", "shared = &b;"},
		{"whether a callee is cheap", "same(&b);", strings.Repeat("same(&b); ", 9)},
		{"whether a callee returns", "void poke(void) {", "void poke(void) { for (;;);"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path, options := filepath.Join(t.TempDir(), "main.c"), treewalk.Options{Cache: t.TempDir()}
			analyse(t.Context(), t, load(t, path, source), options)
			for _, text := range []string{strings.Replace(source, c.old, c.new, 1), source} {
				program := load(t, path, text)
				got, walked := analyse(t.Context(), t, program, options)
				if want, _ := analyse(t.Context(), t, program, treewalk.Options{}); !slices.Equal(got, want) || !slices.Contains(walked, "main") {
					t.Errorf("walked %v; %s", walked, firstDifference(got, want))
				}
			}
		})
	}
}

func TestADamagedEntryIsWalkedAgain(t *testing.T) {
	program, options := load(t, filepath.Join(t.TempDir(), "main.c"), newEditedProgram(0).String()), treewalk.Options{Cache: t.TempDir()}
	want, all := analyse(t.Context(), t, program, options)
	entries, _ := filepath.Glob(filepath.Join(options.Cache, "*"))
	if len(entries) != 2 {
		t.Fatalf("the cache has %v, want the solution and the walks", entries)
	}
	for _, entry := range entries {
		if err := os.Truncate(entry, 1000); err != nil {
			t.Fatal(err)
		}
	}
	if got, walked := analyse(t.Context(), t, program, options); !slices.Equal(got, want) || !slices.Equal(walked, all) {
		t.Errorf("walked %d of %d roots; %s", len(walked), len(all), firstDifference(got, want))
	}
}
