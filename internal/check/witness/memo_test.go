package witness

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// An editor searches one file again and again, with one cache.
type editor struct {
	*testing.T
	path, cache string
}

func newEditor(t *testing.T) editor {
	return editor{t, filepath.Join(t.TempDir(), "edited.c"), t.TempDir()}
}

// search fails the test if the cache changes any part of the report.
func (e editor) search(source string) *Report {
	e.Helper()
	if err := os.WriteFile(e.path, []byte(source), 0o600); err != nil {
		e.Fatal(err)
	}
	program, err := syntax.Load(e.Context(), syntax.Config{Paths: []string{e.path}})
	if err != nil {
		e.Fatal(err)
	}
	result, err := treewalk.Analyze(e.Context(), program, treewalk.Options{})
	if err != nil {
		e.Fatal(err)
	}
	var reports [2]*Report
	var printed [2]bytes.Buffer
	for i, cache := range [...]string{"", e.cache} {
		if reports[i], err = Search(e.Context(), result, Options{Cache: cache}); err != nil {
			e.Fatal(err)
		}
		if err := finding.WriteText(&printed[i], reports[i].Findings, false); err != nil {
			e.Fatal(err)
		}
	}
	fresh, cached := reports[0], reports[1]
	if printed[0].String() != printed[1].String() || !slices.Equal(fresh.uses, cached.uses) ||
		!slices.Equal(fresh.complete, cached.complete) || fresh.settled != cached.settled {
		e.Fatalf("the cache changed the report on\n%s\nfrom\n%s\nto\n%s", source, &printed[0], &printed[1])
	}
	return cached
}

// In each program the edit lies outside f, and gives f a defect.
func TestMemoSeesEditsOutsideTheFunction(t *testing.T) {
	for name, c := range map[string]struct{ source, old, new string }{
		"a callee's body": {`int x; static int *get(int n) { return n == 1 ? &x : 0; }
			int f(void) { return *get(1); }`, "n == 1", "n == 2"},
		"a callee's callee": {`int x; static int *inner(int n) { return n == 1 ? &x : 0; }
			static int *get(void) { return inner(1); } int f(void) { return *get(); }`, "n == 1", "n == 2"},
		"an initialiser": {`int x; static const int on = 1;
			int f(void) { int *p = 0; if (on) p = &x; return *p; }`, "on = 1", "on = 0"},
		"a function in a table": {`int x; static int *one(int n) { return n == 1 ? &x : 0; }
			static int *(*const table[])(int) = {one}; int f(void) { return *table[0](1); }`, "n == 1", "n == 2"},
		"an attribute": {`void stop(void) __attribute__((noreturn));
			int f(void) { int *p = 0; stop(); return *p; }`, "noreturn", "cold"},
		"a required argument": {`void use(int *, int *) __attribute__((nonnull(1)));
			void f(int *p) { use(p, 0); }`, "(1)", "(2)"},
		"a macro": {"#define ON 1\nint x; int f(void) { int *p = 0; if (ON) p = &x; return *p; }", "ON 1", "ON 0"},
		"a type": {`typedef unsigned char  byte; int x;
			int f(void) { int *p = 0; int n = 256; byte b = n; if (!b) p = &x; return *p; }`, "char ", "short"},
		"a destructor": {`void free(void *); struct s { char *a, *b; int own; };
			void end(struct s *s) { free(s->a); if (s->own) free(s->b); }
			void f(struct s *s) { s->b = s->a; }`, "s->own", "s->b"},
		"a layout": {`typedef struct { int *a, *b; } pair; int x;
			int f(void) { pair p; p.a = &x; p.b = 0; return *p.a; }`, "struct", "union "},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			e := newEditor(t)
			if first := e.search(c.source); len(first.Findings) > 0 {
				t.Fatalf("findings before the edit: %v", first.Findings)
			}
			if again := e.search(c.source); again.Recalled != again.Tasks {
				t.Errorf("recalled %d of %d tasks with no edit", again.Recalled, again.Tasks)
			}
			source := strings.Replace(c.source, c.old, c.new, 1)
			if edited := e.search(source); len(edited.Findings) != 1 {
				t.Errorf("%d findings after the edit, want 1", len(edited.Findings))
			}
			if moved := e.search("\n\n" + source); moved.Recalled != moved.Tasks {
				t.Errorf("recalled %d of %d tasks once the finding has moved", moved.Recalled, moved.Tasks)
			}
			if undone := e.search(c.source); len(undone.Findings) > 0 {
				t.Errorf("findings once the edit is undone: %v", undone.Findings)
			}
		})
	}
}

// In each program f has a defect, and the edit changes only the report, not f.
func TestMemoSeesWhatACloserLookReads(t *testing.T) {
	for name, c := range map[string]struct{ source, old, new string }{
		"the spelling in a macro": {"#define USE *(0 ? p : p)\nint f(void) { int *p = 0; return USE; }", "(0 ? p : p)", "(0 ?p  :p )"},
		"a new caller": {`int x, y; static int f(int n) { int *p = 0; if (n > 3) p = &x; return *p; }
			int g(void) { return f(5); } int h(void) { return y; }`, "return y", "return f(2)"},
		"a constructor": {`int x, *p; __attribute__((constructor)) static void set(void) { x = 0; }
			int main(void) { return *p; }`, "x = 0", "p = &x"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			e := newEditor(t)
			before, after := e.search(c.source), e.search(strings.Replace(c.source, c.old, c.new, 1))
			if slices.EqualFunc(before.Findings, after.Findings, func(a, b finding.Finding) bool { return a.Message == b.Message }) {
				t.Errorf("the edit left the findings as they were: %v", after.Findings)
			}
		})
	}
}

func TestMemoOutlastsWhatMovesAFunction(t *testing.T) {
	const (
		source = `struct list { struct list *next; int n; };
			static struct list *head;
			static int length(struct list *l) { int n = 0; for (; l; l = l->next) n++; return n; }
			int push(struct list *l) { l->next = head; head = l; return length(head); }`
		added = "/* new */\nint first, *second = &first;\nint added(int *p) { return *p + first; }\n"
	)
	e := newEditor(t)
	e.search(source)
	// The exhaustive run of push is not recalled, since it now shares its budget with another entry.
	if after := e.search(added + source); after.Recalled != 2 {
		t.Errorf("recalled %d of %d tasks, want those of length and push", after.Recalled, after.Tasks)
	}
}

func TestMemoChangesNothingUnderRandomEdits(t *testing.T) {
	paths, _ := filepath.Glob("../../../testdata/defects/*/*.c")
	random := rand.New(rand.NewPCG(5, 6))
	editable := regexp.MustCompile(`\b[01]\b|==|!=|&&|\bNULL\b|\bfree\b`)
	opposite := map[string]string{"0": "1", "1": "0", "==": "!=", "!=": "==", "&&": "||", "NULL": "(void *)&errno", "free": "(void)"}
	recalled := 0
	for range 24 {
		content, err := os.ReadFile(paths[random.IntN(len(paths))])
		if err != nil {
			t.Fatal(err)
		}
		e, source := newEditor(t), "#include <errno.h>\n"+string(content)
		e.search(source)
		for range 3 {
			if places := editable.FindAllStringIndex(source, -1); len(places) > 0 {
				at := places[random.IntN(len(places))]
				source = source[:at[0]] + opposite[source[at[0]:at[1]]] + source[at[1]:]
				source = strings.Replace(source, "\n", "\n\n", random.IntN(8))
				recalled += e.search(source).Recalled
			}
		}
	}
	if recalled == 0 {
		t.Error("no task was ever recalled")
	}
}

// A new field that the search reads must go into survey's digests, and then be counted here.
func TestDigestsKnowEveryField(t *testing.T) {
	for node, want := range map[reflect.Type]int{
		reflect.TypeFor[syntax.Expr](): 18, reflect.TypeFor[syntax.ExprParts](): 4, reflect.TypeFor[syntax.Stmt](): 16,
		reflect.TypeFor[syntax.Type](): 13, reflect.TypeFor[syntax.Field](): 6, reflect.TypeFor[syntax.Variable](): 18,
		reflect.TypeFor[syntax.Function](): 13, reflect.TypeFor[syntax.Traits](): 10,
	} {
		fields := slices.DeleteFunc(reflect.VisibleFields(node), func(f reflect.StructField) bool { return !f.IsExported() || len(f.Index) > 1 })
		if len(fields) != want {
			t.Errorf("%s has %d exported fields, and the digests were written for %d", node, len(fields), want)
		}
	}
}

// A new field of a defect must go into a keptDefect, and then be counted here.
func TestKeptDefectsKnowEveryField(t *testing.T) {
	for part, want := range map[reflect.Type]int{
		reflect.TypeFor[defect](): 6, reflect.TypeFor[cause](): 2, reflect.TypeFor[trace.Identity](): 5,
		reflect.TypeFor[finding.Finding](): 10, reflect.TypeFor[finding.Step](): 2,
	} {
		if part.NumField() != want {
			t.Errorf("%s has %d fields, and keptDefect was written for %d", part, part.NumField(), want)
		}
	}
}
