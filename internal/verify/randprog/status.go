package randprog

import (
	"fmt"
	"strings"
)

// The other forms never test an integer that they have set. These functions do
// little else: they return statuses of every type, test those of their callees,
// and fill arrays in loops. They share no memory with the rest of the program.

var statusTypes = []string{"int", "int", "int", "long", "unsigned", "unsigned long", "_Bool", "signed char", "unsigned char"}

// In a form, each {word} is replaced by one of its choices.
var statusChoices = map[string][]string{
	"number":  {"0", "0", "0", "-1", "-1", "1", "2", "-4", "256", "0u", "-1L", "sizeof(int)"},
	"status":  {"r", "r", "r", "q"},
	"op":      {"==", "!=", "<", "<=", ">", ">="},
	"target":  {"NULL", "NULL", "&marks[0].n", "&mark_a", "&mark_b", "&mark_c", "own", "*out"},
	"cell":    {"*out", "*out", "own", "plain", "kept_mark", "boxes[0].item", "box_a.item", "box_b.item"},
	"box":     {"box", "box", "other", "NULL", "&box_a", "pick(2) ? &box_a : &box_b"},
	"out":     {"out", "out", "&own", "&kept_mark"},
	"cast":    {"", "", "", "", "(char)", "(unsigned)", "(long)", "!", "!!"},
	"value":   {"{number}", "{number}", "{call}", "{call}", "{status}", "{test}", "{test} ? {number} : {call}"},
	"operand": {"{status}", "{status}", "{status}", "{call}", "({status} = {call})"},
	"test": {
		"{cast}{operand}", "{cast}{operand} {op} {number}", "{operand} {op} 0", "{number} {op} {operand}", "pick(2)", "{cell}", "!{cell}",
		"({test} && {test})", "({test} || {test})", "!box", "(box && box->item)", "(!other || !other->item)",
	},
	"statement": {
		"{cell} = {target};", "{cell} = {target};", "{status} = {value};", "{status} = {value};", "{status} = {call};", "{status}++;",
		"{call};", "{look}", "{look}", "if ({test}) { {statement} {look} }", "if ({test}) { {statement} } else { {look} {statement} }",
		"if ({test}) return {value};", "if ({test}) return {number};", "if ({test}) goto out;", "if ({test}) { {status} = {number}; goto out; }",
		"while (pick(2) && {test}) { {statement} {look} if ({test}) break; }", "if (box) box->item = {target};", "other = {box};",
		"{ int inner = {call}; {statement} if (inner {op} {number}) { {look} } }", "switch (pick(3)) { case 0: {statement} break; case 1: {statement} }",
		"plain = ({ {statement} {test}; }) ? {target} : {target};", "{fill}",
	},
	"look": {"seen_mark = {cell};", "seen_mark = *out; seen_mark = own;", "seen_box = box; seen_box = other;", "if (box) seen_mark = box->item;", "if (other) seen_mark = other->item;"},
	"fill": {
		"{ int *row[3] = {0}; for (int i = 0; i < {count}; i++) { {between} row[i] = {target}; {between} } seen_mark = row[pick(3)]; }",
		"{ int *row[3] = {0}; for (int i = 0; i < {count}; i++) { {between} row[i] = &mark_a; {between} } seen_mark = row[pick(3)]; }",
		"{ int **row = calloc(3, sizeof *row); if (row) { for (int i = 0; i < {count}; i++) { {between} row[i] = &mark_b; {between} } seen_mark = row[pick(3)]; } free(row); }",
	},
	"count":   {"3", "3", "3", "2"},
	"between": {"", "", "", "", "if (!pick(3)) continue;", "if (!pick(3)) break;", "row[pick(3)] = {target};", "if (i < 2) i += pick(2);", "seen_mark = row[2];", "{call};"},
}

// statuses defines some such functions, and try_statuses, which calls them.
func (g *generator) statuses() {
	g.line("")
	g.line("struct box { int *item, n; } box_a, box_b, boxes[2], marks[1], *seen_box;")
	g.line("int mark_a, mark_b, mark_c, *kept_mark, *seen_mark;")
	count := 2 + g.random.IntN(3)
	for i := range count {
		g.block(fmt.Sprintf("static %s status%d(int **out, struct box *box)", oneOf(g, statusTypes...), i), func() {
			g.line("%s r = %s, q = 0;", oneOf(g, statusTypes...), g.fillIn("{number}", i, 0))
			g.line("int *own = NULL, *plain = NULL;")
			g.line("struct box *other = pick(2) ? box : &box_b;")
			for range 2 + g.random.IntN(6) {
				g.line("%s", g.fillIn("{statement}", i, 0))
			}
			g.line("out: %s", g.fillIn(oneOf(g, ";", "{look}", "{cell} = {target};"), i, 0))
			g.line("return %s;", g.fillIn(oneOf(g, "r", "r", "{value}"), i, 0))
		})
	}
	g.block("static void try_statuses(void)", func() {
		g.line("for (int i = 0; i < 20; i++) { int *p = NULL; status%d(&p, pick(3) ? &box_a : NULL); kept_mark = box_a.item = box_b.item = NULL; }", count-1)
	})
}

// fillIn expands a form in a function that may call the first callees. Deep down it takes only choices that end the expansion soon.
func (g *generator) fillIn(form string, callees, depth int) string {
	const deepest = 3
	start := strings.Index(form, "{")
	if start < 0 {
		return form
	}
	word, rest, _ := strings.Cut(form[start+1:], "}")
	choices := statusChoices[word]
	switch {
	case word == "call" && callees == 0:
		choices = []string{"(pick(3) - 1)"}
	case word == "call":
		choices = []string{fmt.Sprintf("status%d({out}, {box})", g.random.IntN(callees))}
	case choices == nil: // a brace of C
		return form[:start+1] + g.fillIn(form[start+1:], callees, depth)
	case depth >= deepest && (word == "test" || word == "statement" || word == "value"):
		choices = choices[:4]
	}
	return form[:start] + g.fillIn(oneOf(g, choices...), callees, depth+1) + g.fillIn(rest, callees, depth)
}
