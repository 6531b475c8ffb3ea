package incremental_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// An editedProgram is random C whose functions are loosely tied, so that an edit
// changes the inputs of some and not of others. It is never run.
type editedProgram struct {
	random    *rand.Rand
	members   []string // of struct node, in order
	globals   []string
	pokes     []string // the bodies of small functions that write globals
	handler   string
	isRoomy   [2]bool // a block, and a literal
	functions []*editedFunction
}

type editedFunction struct {
	number     int
	attribute  string
	statements []string
}

const (
	functionCount = 24
	globalCount   = 12
)

const prelude = `void *malloc(unsigned long), *memcpy(void *, const void *, unsigned long), free(void *), exit(int);
void qsort(void *, unsigned long, unsigned long, int (*)(const void *, const void *));
void (*signal(int, void (*)(int)))(int);
char *getenv(const char *), *strchr(const char *, int);
int setjmp(long *), rand(void), puts(const char *);
struct pair { int first, second; };
static struct pair pair;
void longjmp(long *, int);
struct node;
typedef int *action(int *, int **, struct node *);
long landing[8];
`

// In these, $ stands for a global's number, @ for a function's, and # for a digit.
var (
	pointerForms = []string{
		"p", "p", "q", "q", "q", "&x", "&y", "0", "&i$", "g$", "*out", "n->item", "m->item", "m->other", "own.item", "table$[#]", "*link$",
		"malloc(4)", "pick(p, q)", "same(q)", "q + 1", "(int *)\"text#\"", "(int *)m->bits", "(int *)getenv(\"A\")",
	}
	nodeForms = []string{"n", "m", "&own", "&node$", "m->next", "make(P)", "make(q)", "malloc(sizeof *m)", "0"}
	forms     = []string{
		"q = P;", "q = P;", "m = N;", "*q = #;", "*p = x;", "g$ = P;", "*out = P;", "m->item = P;", "m->other = P;", "n->next = N;", "own = *m;",
		"q = f@(P, &r, N);", "q = f@(P, out, N);", "f@(P, &g$, N);", "q = r;", "x = *f@(&y, &r, &own);", "set(&r, P);", "set(&g$, P);",
		"q = actions$[#](P, &r, N);", "m->act = f@;", "q = m->act(P, &r, N);",
		"if (!q) return P;", "if (!p) exit(1);", "if (!q) fail();", "if (rand()) return 0;", "if (q) { S }", "while (rand()) { S S }", "if (x) { S } else { S }",
		"free(q);", "free(m);", "memcpy(&own, N, sizeof own);", "m->bits = (long)P;", "{ int z = 0; q = &z; S }", "{ static int *kept; if (x) kept = P; q = kept; }",
		// These leave the pre-analysis as it was, and show what else a walk reads.
		"h$ = &i0;", "h$ = &i1;", "h$ = &i0; poke$(); x = *h$;", "h$ = &i1; poke$(); x = *h$;", "x = *weighty(&i0);", "x = *weighty(&i1);",
		"x = #;", "\n\n/* a comment */",
	}
	// These move no pointer in a new way, but they shift the numbers of expressions, variables, objects and calls.
	quietForms = []string{
		"x += #;", "if (x > #) y++;", "{ int z, *w = &z; *w = #; }", "puts(\"message#\");", "{ int *w = q; x = *w; }", "i$ = rand();",
		"{ static int *unused; }", "{ struct node *k = m; }",
	}
	// These change what holds of the whole program.
	rareForms = []string{"exit(0);", "if (setjmp(landing)) { S }", "longjmp(landing, 1);", "missing(P);", "qsort(table$, 2, 8, order);"}
)

func newEditedProgram(seed uint64) *editedProgram {
	p := &editedProgram{
		random:  rand.New(rand.NewPCG(seed, 0)),
		members: []string{"struct node *next;", "int *item;", "int *other;", "long bits;", "action *act;"},
	}
	for i := range globalCount {
		p.globals, p.pokes = append(p.globals, p.global(i)), append(p.pokes, p.poke(i))
	}
	for i := range functionCount {
		f := &editedFunction{number: i}
		for range 1 + p.random.IntN(10) {
			f.statements = append(f.statements, p.statement(f))
		}
		p.functions = append(p.functions, f)
	}
	return p
}

func (p *editedProgram) oneOf(list []string) string { return list[p.random.IntN(len(list))] }

// expand fills in a form. Most names are of the neighbours of the function or global with a number.
func (p *editedProgram) expand(form string, number int) string {
	var text strings.Builder
	for _, c := range form {
		switch c {
		case 'P':
			text.WriteString("(" + p.expand(p.oneOf(pointerForms), number) + ")")
		case 'N':
			text.WriteString("(" + p.expand(p.oneOf(nodeForms), number) + ")")
		case 'S':
			text.WriteString(p.expand(p.oneOf(forms), number))
		case '$':
			fmt.Fprint(&text, (number*globalCount/functionCount+p.random.IntN(2))%globalCount)
		case '@':
			fmt.Fprint(&text, min(max(number+p.random.IntN(7)-1, 0), functionCount-1))
		case '#':
			fmt.Fprint(&text, p.random.IntN(2))
		default:
			text.WriteRune(c)
		}
	}
	return text.String()
}

func (p *editedProgram) statement(f *editedFunction) string {
	if p.random.IntN(60) == 0 {
		return p.expand(p.oneOf(rareForms), f.number)
	}
	return p.expand(p.oneOf(forms), f.number)
}

func (p *editedProgram) global(i int) string {
	address := func() string { return p.oneOf([]string{"0", "&i$", "&i$"}) }
	text := fmt.Sprintf("int *g%[1]d = %[2]s, *table%[1]d[2] = {%[3]s, %[4]s}, **link%[1]d = &table%[1]d[#];\n"+
		"struct node node%[1]d = {.item = %[5]s}; action *actions%[1]d[2] = {f@, f@}; int *h%[1]d = &i#;", i, address(), address(), address(), address())
	return p.expand(text, i*functionCount/globalCount)
}

func (p *editedProgram) poke(i int) string {
	return p.expand(p.oneOf([]string{"pokes++;", "pokes++; h$ = &i#;"}), i*functionCount/globalCount)
}

// edit makes one random change, and says what kind.
func (p *editedProgram) edit() string {
	f := p.functions[p.random.IntN(len(p.functions))]
	at := p.random.IntN(len(f.statements) + 1)
	switch kind := p.random.IntN(44); {
	case kind >= 32:
		f.statements = slices.Insert(f.statements, at, p.expand(p.oneOf(quietForms), f.number))
		return fmt.Sprintf("add %s to f%d", f.statements[at], f.number)
	case kind >= 26:
		// The operations stay as they are, but a struct pair comes to fit the block or the literal, or ceases to.
		p.isRoomy[kind%2] = !p.isRoomy[kind%2]
		return fmt.Sprint("make room ", p.isRoomy)
	case kind == 0:
		p.random.Shuffle(len(p.members), func(i, j int) { p.members[i], p.members[j] = p.members[j], p.members[i] })
		return "reorder the members"
	case kind == 1:
		p.random.Shuffle(len(p.functions), func(i, j int) { p.functions[i], p.functions[j] = p.functions[j], p.functions[i] })
		return "reorder the functions"
	case kind == 2:
		f.attribute = p.oneOf([]string{"", "__attribute__((returns_nonnull))", "__attribute__((noreturn))", "static"})
		return fmt.Sprintf("declare f%d as %q", f.number, f.attribute)
	case kind == 3:
		p.handler = p.poke(p.random.IntN(globalCount))
		return "handle signals by " + p.handler
	case kind >= 20:
		i := p.random.IntN(globalCount)
		p.pokes[i] = p.poke(i)
		return fmt.Sprintf("make poke%d do %s", i, p.pokes[i])
	case kind < 7:
		i := p.random.IntN(globalCount)
		p.globals[i] = p.global(i)
		return "initialise " + p.globals[i]
	case kind < 12 && at < len(f.statements):
		removed := f.statements[at]
		f.statements = slices.Delete(f.statements, at, at+1)
		return fmt.Sprintf("remove %s from f%d", removed, f.number)
	default:
		f.statements = slices.Insert(f.statements, at, p.statement(f))
		return fmt.Sprintf("add %s to f%d", f.statements[at], f.number)
	}
}

func (p *editedProgram) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%sstruct node { %s };\nvoid missing(int *);\n", prelude, strings.Join(p.members, " "))
	for i := range globalCount {
		fmt.Fprintf(&text, "int i%d;\n", i)
	}
	for _, f := range p.functions {
		fmt.Fprintf(&text, "%s int *f%d(int *, int **, struct node *);\n", f.attribute, f.number)
	}
	text.WriteString(strings.Join(p.globals, "\n") + `
static int *same(int *p) { return p; }
static int *pick(int *p, int *q) { return rand() ? p : q; }
static void set(int **to, int *p) { *to = p; }
static void fail(void) { exit(1); }
static struct node *make(int *item) { struct node *n = malloc(sizeof *n); if (!n) fail(); n->item = item; n->next = 0; return n; }
int pokes;
static void handle(int signal) { ` + p.handler + ` }
static int *weighty(int *p) { ` + strings.Repeat("pokes++; ", 30) + `return p; }
static int order(const void *a, const void *b) { return **(int **)a - **(int **)b; }
`)
	room := map[bool]int{false: 2, true: 20}
	fmt.Fprintf(&text, `static void *bytes;
static void fill(void) { bytes = rand() ? malloc(%dUL) : rand() ? (void *)"%s" : &pair; }
static int second(void *p) { return ((struct pair *)p)->second; }
`, room[p.isRoomy[0]], strings.Repeat("x", room[p.isRoomy[1]]))
	for i, body := range p.pokes {
		fmt.Fprintf(&text, "void poke%d(void) { %s }\n", i, body)
	}
	for _, f := range p.functions {
		fmt.Fprintf(&text, "int *f%d(int *p, int **out, struct node *n) {\nint x = 0, y = 0, *q = p, *r = &x; struct node own = {0}, *m = n;\n%s\nreturn q;\n}\n",
			f.number, strings.Join(f.statements, "\n"))
	}
	text.WriteString("int main(void) {\nint x = 0, *r = g0;\n")
	for i := range globalCount {
		fmt.Fprintf(&text, "x += *h%d; h%[1]d = x ? &i0 : &i1;\n", i)
	}
	text.WriteString("signal(2, handle);\nfill();\nx += second(bytes);\n")
	for i := 0; i < functionCount; i += 6 {
		fmt.Fprintf(&text, "if (rand()) x += *f%d(&i%d, &g%d, &node%[2]d) + *r;\n", i, i/2, i/2)
	}
	text.WriteString("return x;\n}\n")
	return text.String()
}
