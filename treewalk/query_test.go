package treewalk_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// source is a program whose interesting lines end in a comment that names them.
type source string

func (s source) load(t *testing.T) *syntax.Program {
	t.Helper()
	path := filepath.Join(t.TempDir(), "case.c")
	if err := os.WriteFile(path, []byte(s), 0o600); err != nil {
		t.Fatal(err)
	}
	return load(t, path)
}

func (s source) at(name string) syntax.Position {
	before, _, _ := strings.Cut(string(s), "// "+name+"\n")
	return syntax.Position{Path: "case.c", Line: strings.Count(before, "\n") + 1}
}

func (s source) nameOf(span syntax.Span) string {
	_, name, _ := strings.Cut(strings.Split(string(s), "\n")[span.Position().Line-1], "// ")
	return name
}

const travels source = `#include <stdlib.h>
struct node { int *item; struct node *next; };
int a, b, *unset; // zero
int *table[] = {
	&a, // item
};
static int *same(int *p) {
	return p; // return
}
static void push(struct node **list, int *item) {
	struct node *n = malloc(sizeof *n); // block
	n->item = item; // fill
	if (*list)
		n->next = *list;
	*list = n;
}
static void compare(int *x, int *y) {
	return; // compare
}
int main(void) {
	struct node *list = 0;
	int *p = &a; // killed
	p = &b; // first
	if (rand())
		p = same(&a); // second
	int *q = p;
	compare(&a, &b); // use
	compare(&b, &a);
	push(&list, &a); // older
	push(&list, &b); // newer
	exit(0); // end
	return 0; // dead
}
`

func TestQuerySaysWhy(t *testing.T) {
	for _, c := range []struct{ line, expr, want string }{
		{"use", "p", "a: second return second; b: first"},
		{"use", "unset", "NULL: zero"},
		{"use", "table[0]", "a: item"},
		{"end", "list->next->next", "uninitialized: block"},
		{"end", "list->item", "b: newer fill"},
		{"end", "list->next->item", "a: older fill"},
	} {
		answer, err := treewalk.Query(t.Context(), travels.load(t), treewalk.Options{}, travels.at(c.line), c.expr)
		if err != nil {
			t.Fatal(err)
		}
		var trails []string
		for i, target := range answer.Targets {
			trail := target.Name + ":"
			for _, step := range answer.Reasons[i] {
				trail += " " + travels.nameOf(step.Span)
			}
			trails = append(trails, trail)
		}
		if got := strings.Join(trails, "; "); got != c.want {
			t.Errorf("%s: got %q, want %q", c.expr, got, c.want)
		}
	}
}

func TestAlias(t *testing.T) {
	for _, c := range []struct {
		line, left, right string
		want              treewalk.Qualifier
	}{
		{"compare", "x", "y", treewalk.No},
		{"compare", "x", "&a", treewalk.May},
		{"use", "p", "q", treewalk.Must},
		{"use", "p", "&b", treewalk.May},
		{"use", "list", "list", treewalk.No},
		{"end", "list->item", "&b", treewalk.Must},
		{"end", "list", "list->next", treewalk.No},
		{"end", "&list->item", "&list->next", treewalk.No},
	} {
		got, _, err := treewalk.Alias(t.Context(), travels.load(t), treewalk.Options{}, travels.at(c.line), c.left, c.right)
		if err != nil || got != c.want {
			t.Errorf("%s and %s: got %q, %v, want %q", c.left, c.right, got, err, c.want)
		}
	}
}

func TestSnapshot(t *testing.T) {
	pointers, _, err := treewalk.Snapshot(t.Context(), travels.load(t), treewalk.Options{}, travels.at("newer"))
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, p := range pointers {
		got = append(got, fmt.Sprint(p.Location.Label(p.Function, p.Stmt), namesOf(p.PointsTo)))
	}
	want := []string{"unset[NULL]", "table[a]", "heap@case.c:11.item[a]", "heap@case.c:11.next[uninitialized]", "list[heap@11]", "p[a b]", "q[a b]"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestQuestionsThatHaveNoAnswer(t *testing.T) {
	for _, c := range []struct{ line, expr, want string }{
		{"dead", "p", "no run of the program gets there"},
		{"use", "a", "a is not a pointer"},
	} {
		_, err := treewalk.Query(t.Context(), travels.load(t), treewalk.Options{}, travels.at(c.line), c.expr)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.expr, err, c.want)
		}
	}
}

func TestUnknownEntry(t *testing.T) {
	_, err := treewalk.Analyze(t.Context(), travels.load(t), treewalk.Options{Entries: []string{"missing"}})
	if err == nil || !strings.Contains(err.Error(), `"missing"`) {
		t.Errorf("got %v", err)
	}
}

func TestCancel(t *testing.T) {
	program := travels.load(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := treewalk.Analyze(ctx, program, treewalk.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestLabelsAreQualifiedOnlyWhenAmbiguous(t *testing.T) {
	const program source = `int a, only;
static void show(int *p, int *q) {
	int a, *t;
	t = p; // shadowed
	t = q; // plain
	t = &a; // own
}
static void caller(void) { int a, b; show(&a, &b); }
int main(void) { show(&a, &only); caller(); return 0; }
`
	want := map[string]string{"shadowed": "a@case.c:1 caller:a", "plain": "only b", "own": "a"}
	for _, fact := range analyze(t.Context(), t, program.load(t)).Facts {
		var labels []string
		for _, target := range fact.Targets {
			labels = append(labels, target.Label(fact.Function, fact.Stmt))
		}
		name := program.nameOf(fact.Span)
		if got := strings.Join(labels, " "); got != want[name] {
			t.Errorf("%s: got %q, want %q", name, got, want[name])
		}
		delete(want, name)
	}
	if len(want) > 0 {
		t.Errorf("no facts for %v", want)
	}
}

func TestHazards(t *testing.T) {
	const program source = `#include <stdlib.h>
int *kept;
static int read_it(int *p) {
	return *p; // null-deref in one context
}
static int *leak(void) {
	int local = 0;
	kept = &local; // dangling-escape possibly
	return &local; // dangling-return always
}
int main(void) {
	int x = 0, *unset, *block = malloc(4);
	if (!block)
		return read_it(0);
	x += read_it(&x);
	x += *leak(); // dangling-use always
	x += *unset; // uninit-pointer always
	free(block);
	x += *block; // use-after-free always
	free(block); // double-free always
	free(&x); // invalid-free always
	return x;
}
`
	reach := map[treewalk.Reach]string{treewalk.Possibly: "possibly", treewalk.InOneContext: "in one context", treewalk.Always: "always"}
	hazards := analyze(t.Context(), t, program.load(t)).Hazards
	for _, h := range hazards {
		if got, want := string(h.Kind)+" "+reach[h.Reach], program.nameOf(h.Pointer.Span); got != want {
			t.Errorf("%s: got %q, want %q", h.Pointer.Span.Position(), got, want)
		}
	}
	if want := strings.Count(string(program), "// "); len(hazards) != want {
		t.Errorf("got %d hazards, want %d", len(hazards), want)
	}
}

func TestUpdates(t *testing.T) {
	const program source = `int rand(void), a, b, c;
static void set(int **out) { if (rand()) *out = &c; }
static void look(int **in) {}
int main(void) {
	int *p = &a, *r = &a, **pp = rand() ? &p : &r;
	*pp = &b; // store
	pp = &r;
	set(pp); // call
	look(pp); // unchanged
	return 0;
}
`
	var got []string
	for _, u := range analyze(t.Context(), t, program.load(t)).Updates {
		if u.Function.Name == "main" {
			got = append(got, fmt.Sprint(program.nameOf(u.Site.Span), " ", u.Location.Name, namesOf(u.PointsTo)))
		}
	}
	if want := []string{"store p[a b]", "store r[a b]", "call r[a b c]"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestQuerySeesEveryCallOfAFunctionThatDoesNotReadThePointer(t *testing.T) {
	const calls source = `int a, b, *global, count;
void tick(void) {
	count++; // inside
}
int main(void) { global = &a; tick(); global = &b; tick(); }
`
	answer, err := treewalk.Query(t.Context(), calls.load(t), treewalk.Options{}, calls.at("inside"), "global")
	if err != nil {
		t.Fatal(err)
	}
	if got := namesOf(answer.PointsTo); !slices.Equal(got, []string{"a", "b"}) {
		t.Errorf("global -> %q, want a and b", got)
	}
}
