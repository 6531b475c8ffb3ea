package inclusion_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/engine/enginetest"
	"github.com/ptsannotate/ptsannotate/internal/engine/inclusion"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/support/cache"
	"github.com/ptsannotate/ptsannotate/internal/verify/randprog"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

func load(t *testing.T, path, source string) *syntax.Program {
	t.Helper()
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	return enginetest.Load(t, path)
}

// answers spells all that a solution says. With numbers, it also shows how the locations are numbered.
func answers(s *inclusion.Solution, numbers bool) (lines []string) {
	names := s.Program.Names
	spell := func(l signatures.Location) string {
		o := names.Space.Object(l)
		text := fmt.Sprint(names.Space.Signature(o), names.Space.Place(l), s.Escapes(o), s.IsChunk(o))
		if b := s.Program.Types.BlockOf(o); b != nil && b.Type != nil {
			text += fmt.Sprint(b.Type.Spelling(), b.Constructor, b.IsSingle(), len(names.Allocations(o)))
		}
		if numbers {
			text += fmt.Sprint("#", l)
		}
		return text
	}
	for _, f := range names.Program.Functions {
		lines = append(lines, fmt.Sprint(f.Name, s.Reached(f), s.Late.Runs(f), s.Coarse()))
		syntax.Visitor{Expr: func(e *syntax.Expr) bool {
			var parts []string
			for _, l := range s.Locations(s.PointsTo(e)) {
				parts = append(parts, spell(l))
			}
			for _, callee := range s.Callees(e) {
				parts = append(parts, callee.Name)
			}
			slices.Sort(parts)
			lines = append(lines, fmt.Sprint(e.Span.Position(), parts, slices.Contains(s.Misfits(), e)))
			return true
		}}.WalkStmt(f.Body)
	}
	return lines
}

func solveReduced(ctx context.Context, t *testing.T, program *assign.Program, store *cache.Store) *inclusion.Solution {
	t.Helper()
	solved, err := inclusion.SolveReduced(ctx, program, store)
	if err != nil {
		t.Fatal(err)
	}
	return solved
}

func compare(t *testing.T, got, want []string) {
	t.Helper()
	for i := range want {
		if got[i] != want[i] {
			t.Fatalf("got  %s\nwant %s", got[i], want[i])
		}
	}
}

func TestTheReductionHasTheSameSolution(t *testing.T) {
	for seed := range uint64(12) {
		source := load(t, filepath.Join(t.TempDir(), "main.c"), randprog.Generate(seed))
		whole, err := inclusion.SolveProgram(t.Context(), enginetest.Extract(t, source), false)
		if err != nil {
			t.Fatal(err)
		}
		compare(t, answers(solveReduced(t.Context(), t, enginetest.Extract(t, source), nil), false), answers(whole, false))
	}
}

const edited = `void *malloc(unsigned long);
int puts(const char *), printf(const char *, ...);
void elsewhere(void *);
struct pair { int first, second; };
struct node { struct node *next; int *item, *other, count; };
int a, b, *kept;
static void *pass(void *p) { return p; }
static void *get(unsigned long size) { return malloc(size); }
static int *item(struct node *n) { return n->item; }
int *(*hook)(struct node *) = item;
int *unreached(struct node *n) { return n->next->item; }
int main(void) {
	struct node *n = get(sizeof *n), *any = pass(get(4));
	struct pair *text = pass("some text");
	n->next = n; n->item = &a; n->other = &b; puts("hello");
	kept = hook(n->next);
	/* here */
	return *kept + text->first + (any != 0);
}
`

func TestASolutionIsRecalledOnlyIfItWouldBeFoundAgain(t *testing.T) {
	for _, c := range []struct {
		name, old, new string
		recalled       bool
	}{
		{"lines", "int a,", "\n\n/* moved */ int a,", true},
		{"integers", "/* here */", "for (int i = 0; i < a; i++) n->count += i;", true},
		{"a message", "/* here */", `printf("%d\n", n->count);`, true},
		{"a pointer that goes nowhere", "{ return p; }", "{ int x, *q = &x; *q = 0; return p; }", true},
		{"a load again", "/* here */", "n->next->count++;", true},
		{"a store again", "/* here */", "n->item = &a;", true},
		{"a literal that no struct is laid over", `"hello"`, `"hi"`, true},
		{"a literal that one is", `"some text"`, `"so"`, false},
		{"the size of a block", "get(4)", "get(400)", false},
		{"a target", "n->item = &a", "n->item = &b", false},
		{"a member", "return n->item", "return n->other", false},
		{"a new load", "/* here */", "*n->other = 1;", false},
		{"a type", "int a, b,", "const int a; int b,", false},
		{"linkage", "int *unreached", "static int *unreached", false},
		{"unknown code", "/* here */", "elsewhere(n);", false},
	} {
		for _, maxSet := range []int{0, 1} {
			t.Run(fmt.Sprint(c.name, ", cap ", maxSet), func(t *testing.T) {
				ctx, directory, path := tuning.With(t.Context(), tuning.Switches{MaxSet: maxSet}), t.TempDir(), filepath.Join(t.TempDir(), "main.c")
				entry := func() os.FileInfo {
					paths, _ := filepath.Glob(filepath.Join(directory, "*"))
					info, _ := os.Stat(paths[0])
					return info
				}
				solveReduced(ctx, t, enginetest.Extract(t, load(t, path, edited)), cache.Open(directory))
				before, source := entry(), load(t, path, strings.Replace(edited, c.old, c.new, 1))
				got := solveReduced(ctx, t, enginetest.Extract(t, source), cache.Open(directory))
				if recalled := os.SameFile(before, entry()); recalled != c.recalled && (maxSet == 0 || c.recalled) {
					t.Errorf("recalled is %v", recalled)
				}
				compare(t, answers(got, true), answers(solveReduced(ctx, t, enginetest.Extract(t, source), nil), true))
			})
		}
	}
}
