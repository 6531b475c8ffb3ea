package randprog

import (
	"fmt"
	"strings"
)

const (
	parameters     = "(int *item, int **cell, struct node *node)"
	statementDepth = 2
)

// A function is an action: it takes values of the level lent and returns one.
type function struct {
	name    string
	catches bool // it calls setjmp
}

func (g *generator) planFunctions() {
	for range 1 + g.random.IntN(4) {
		f := function{g.name("action"), g.allows("setjmp") && g.chance(35)}
		g.functions = append(g.functions, f)
		g.line("static int *%s%s;", f.name, parameters)
	}
}

func (g *generator) anyAction() string { return oneOf(g, g.functions...).name }

// call spends fuel on every call that could close a cycle.
func (g *generator) call(at level, depth int) string {
	arguments := g.expand("($p, $c, $n)", at, depth-1)
	callee := g.random.IntN(len(g.functions))
	switch {
	case g.allows("indirect call") && g.chance(30):
		return fmt.Sprintf("(more() ? %s%s : %s)", g.value(action, at, depth), arguments, g.value(intPointer, at, 0))
	case callee > g.function:
		return g.functions[callee].name + arguments
	case g.allows("recursion"):
		return fmt.Sprintf("(more() ? %s%s : %s)", g.functions[callee].name, arguments, g.value(intPointer, at, 0))
	}
	return g.value(intPointer, at, depth-1)
}

func (g *generator) define(index int) {
	f := g.functions[index]
	g.line("")
	g.block("static int *"+f.name+parameters, func() {
		g.function, g.levels = index, []level{lasting, lent}
		if f.catches {
			g.catchingBody()
		} else {
			g.plainBody()
		}
		g.line("return %s;", g.value(intPointer, lent, 1))
	})
}

func (g *generator) plainBody() {
	g.add(variable{"item", intPointer, lent, false})
	g.add(variable{"cell", cellPointer, lent, false})
	g.add(variable{"node", nodePointer, lent, false})
	if g.chance(70) {
		g.locals(frame)
	}
	g.exits = []string{"return " + g.value(intPointer, lent, 1) + ";"}
	g.statements(5, statementDepth)
}

// catchingBody changes only volatile locals, as only they keep their values over a longjmp.
func (g *generator) catchingBody() {
	g.line("jmp_buf here, *outer = handler;")
	g.line("int *saved = borrowed, *volatile kept = item, **volatile kept_cell = cell;")
	g.line("struct node *volatile kept_node = node;")
	g.add(variable{"kept", intPointer, lent, false})
	g.add(variable{"kept_cell", cellPointer, lent, false})
	g.add(variable{"kept_node", nodePointer, lent, false})
	g.block("if (setjmp(here) == 0)", func() {
		g.line("handler = &here;")
		g.statements(4, 1)
		g.line("if (pick(2)) longjmp(here, 1);")
		g.statements(2, 1)
	})
	g.line("handler = outer;")
	g.line("borrowed = saved;")
	g.line("sink += *kept + **kept_cell + *kept_node->item;")
	g.statements(2, 1)
}

func (g *generator) main() {
	g.line("")
	g.block("int main(int argc, char **argv)", func() {
		g.function = -1
		g.line("dice = argc > 1 ? atoi(argv[1]) : 0;")
		g.locals(lasting)
		g.statements(6, statementDepth)
		g.line("%s", g.expand("@p = $!;", lasting, 1))
		g.statements(4, statementDepth)
		g.probeAll()
		g.line("try_statuses();")
		g.line("return 0;")
	})
}

var probesByKind = map[kind]string{
	intPointer:  "*@",
	intPointers: "*@[0] + *@[2]",
	pairValue:   "*@.first + *@.second",
	cellPointer: "**@",
	nodeValue:   "*@.item + *@.slots[1] + *@.pair.first + *@.either.one + **@.link",
	nodePointer: "*@->item + *@->peer->pair.second",
}

// probeAll dereferences every pointer in scope.
func (g *generator) probeAll() {
	var terms []string
	for _, v := range g.variables {
		if probe, ok := probesByKind[v.kind]; ok {
			terms = append(terms, strings.ReplaceAll(probe, "@", v.name))
		}
	}
	g.line("sink += %s;", strings.Join(terms, " + "))
}
