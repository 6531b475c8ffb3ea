package staged

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A root is often walked before its callees, and must assume something of them.
// Any guess is sound, since the walk is made again if it proves wrong. A good
// one saves that, and keeps code that never runs from passing null to other roots.

// guessOutcomes reads the outcome of each function off its text.
func guessOutcomes(outlines *outline.Outlines, program *syntax.Program) []Outcome {
	g := &guesser{Outlines: outlines, guesses: make([]Outcome, len(program.Functions))}
	callers := make([][]*syntax.Function, len(program.Functions))
	waiting := make([]bool, len(program.Functions))
	var pending []*syntax.Function
	for _, f := range program.Functions {
		if f.Body == nil {
			continue
		}
		waiting[f.ID], pending = true, append(pending, f)
		for _, call := range outlines.ByFunction[f.ID].Calls {
			if callee := call.Callee(); callee != nil {
				callers[callee.ID] = append(callers[callee.ID], f)
			}
		}
	}
	for ; len(pending) > 0; pending = pending[1:] {
		f := pending[0]
		waiting[f.ID] = false
		if g.guesses[f.ID] == Returns|ReturnsNull || !g.improve(f) {
			continue
		}
		for _, caller := range callers[f.ID] {
			if !waiting[caller.ID] {
				waiting[caller.ID], pending = true, append(pending, caller)
			}
		}
	}
	return g.guesses
}

type guesser struct {
	*outline.Outlines
	guesses []Outcome

	function *syntax.Function
	found    Outcome
	breaks   bool // out of the innermost loop or switch
}

// improve reports whether the guesses for its callees now give f a wider one.
func (g *guesser) improve(f *syntax.Function) bool {
	before := g.guesses[f.ID]
	if g.function, g.found = f, before; g.goesOn(f.Body, true) {
		g.returns(nil)
	}
	g.guesses[f.ID] = g.found
	return g.found != before
}

// goesOn reports whether control may pass the end of s. Live says whether it gets to its start.
func (g *guesser) goesOn(s *syntax.Stmt, live bool) bool {
	if s == nil || !live && !g.ByFunction[g.function.ID].Enterable[s] {
		return live
	}
	switch s.Kind {
	case syntax.Block:
		for _, child := range s.List {
			live = g.goesOn(child, live)
		}
		return live
	case syntax.If:
		then := g.goesOn(s.Body, live && !s.Expr.IsZero())
		return g.goesOn(s.Else, live && !isTrue(s.Expr)) || then
	case syntax.While, syntax.For, syntax.DoWhile, syntax.Switch:
		return g.leaves(s, live)
	case syntax.Labeled, syntax.Case, syntax.Default:
		return g.goesOn(s.Body, true)
	case syntax.Return:
		if g.completes(s.Expr) {
			g.returns(s.Expr)
		}
		return false
	case syntax.Break, syntax.Continue, syntax.Goto:
		g.breaks = g.breaks || s.Kind == syntax.Break
		return false
	default:
		return g.completes(s.Expr)
	}
}

func (g *guesser) leaves(s *syntax.Stmt, live bool) bool {
	outer := g.breaks
	g.breaks = false
	ends := g.goesOn(s.Body, live && s.Kind != syntax.Switch)
	breaks := g.breaks
	g.breaks = outer
	switch s.Kind {
	case syntax.Switch:
		return breaks || ends || !slices.ContainsFunc(s.Body.List, hasDefault)
	case syntax.DoWhile:
		return breaks || ends && !isTrue(s.Expr)
	default:
		return breaks || s.Expr != nil && !isTrue(s.Expr)
	}
}

func hasDefault(s *syntax.Stmt) bool {
	return s.Kind == syntax.Default || s.Kind == syntax.Case && s.Body != nil && hasDefault(s.Body)
}

func isTrue(e *syntax.Expr) bool { return e.Kind == syntax.Constant && e.Known && e.Value != 0 }

// completes is false of a call that never returns.
func (g *guesser) completes(e *syntax.Expr) bool {
	if e == nil {
		return true
	}
	switch e = e.WithoutCasts(); {
	case e.Kind == syntax.Comma:
		return g.completes(e.X) && g.completes(e.Y)
	case e.Callee() == nil:
		return true
	case e.Callee().Traits.NoReturn:
		return false
	case g.ModelOf(e) != nil:
		return !g.ModelOf(e).Ends(e)
	default:
		return e.Callee().Body == nil || g.guesses[e.Callee().ID] != 0
	}
}

func (g *guesser) returns(value *syntax.Expr) {
	if g.found |= Returns; value == nil || !g.function.Type.Elem.IsPointer() || g.looksNull(value) {
		g.found |= ReturnsNull
	}
}

func (g *guesser) looksNull(e *syntax.Expr) bool {
	switch e = e.WithoutCasts(); {
	case e.Kind == syntax.Conditional:
		return e.Y != nil && g.looksNull(e.Y) || g.looksNull(e.Z)
	case e.Callee() != nil:
		return g.guesses[e.Callee().ID]&ReturnsNull != 0
	default:
		return e.IsZero()
	}
}
