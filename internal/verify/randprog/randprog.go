// Package randprog writes random C programs that are rich in pointers and free
// of undefined behaviour. A program's argument seeds its own choices, so each
// run takes other paths.
//
// No pointer dangles, because every value has a level and points only to
// objects that live at least as long as that level does. Level 0 lasts for the
// whole run, level 1 is whatever a function's caller lends it, level 2 is the
// function's frame, and each inner block adds one. No pointer is null, except
// those of kind maybePointer and a node's next, which are tested before use.
package randprog

import (
	_ "embed"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

//go:embed support.txt
var support string

type level int

const (
	lasting level = iota
	lent
	frame
)

type generator struct {
	random *rand.Rand
	text   strings.Builder
	indent int
	names  int

	// banned holds the forms that this program does without. Programs that use
	// few forms keep sharp facts, in which a lost target shows.
	banned    map[string]bool
	functions []function
	scope
}

// A scope is what the code being written can use.
type scope struct {
	variables []variable
	levels    []level
	function  int      // index in functions; -1 in main
	exits     []string // statements that jump out of here
}

// Generate returns the program of a seed.
func Generate(seed uint64) string {
	g := &generator{random: rand.New(rand.NewPCG(seed, 0)), banned: map[string]bool{}}
	g.levels = []level{lasting}
	g.planFunctions()
	g.globals()
	for i := range g.functions {
		g.define(i)
	}
	g.statuses()
	g.main()
	return withSupport(g.text.String())
}

// withSupport puts ahead of a program the types and only those helpers that it uses.
func withSupport(program string) string {
	paragraphs := strings.Split(strings.TrimSpace(support), "\n\n")
	for _, paragraph := range slices.Backward(paragraphs) {
		head, _, _ := strings.Cut(paragraph, "(")
		name := head[strings.LastIndexAny(head, " *")+1:]
		if !strings.HasPrefix(paragraph, "static") || strings.Contains(program, name) {
			program = paragraph + "\n\n" + program
		}
	}
	return program
}

func (g *generator) line(format string, args ...any) {
	fmt.Fprintf(&g.text, "%s%s\n", strings.Repeat("    ", g.indent), fmt.Sprintf(format, args...))
}

// block writes braces, and forgets at their end what was declared inside.
func (g *generator) block(head string, body func()) {
	outer := g.scope
	g.line("%s", strings.TrimSpace(head+" {"))
	g.indent++
	body()
	g.indent--
	g.line("}")
	g.scope = outer
}

func (g *generator) name(prefix string) string {
	g.names++
	return fmt.Sprintf("%s%d", prefix, g.names)
}

func (g *generator) chance(percent int) bool { return g.random.IntN(100) < percent }

func oneOf[T any](g *generator, choices ...T) T { return choices[g.random.IntN(len(choices))] }

// allows decides, the first time that it is asked, whether this program uses a form.
func (g *generator) allows(form string) bool {
	if _, decided := g.banned[form]; !decided {
		g.banned[form] = g.chance(55)
	}
	return !g.banned[form]
}

func (g *generator) anyLevel() level {
	if g.chance(40) {
		return g.innermost()
	}
	return oneOf(g, g.levels...)
}

func (g *generator) innermost() level { return g.levels[len(g.levels)-1] }

// levelUpTo returns a level that lives at least as long as limit.
func (g *generator) levelUpTo(limit level) level {
	if g.chance(60) {
		return limit
	}
	return oneOf(g, g.levels[:slices.Index(g.levels, limit)+1]...)
}
