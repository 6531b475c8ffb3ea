package treewalk

import (
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// statement is the function of the paper's Figure 7.
func (w *walker) statement(s *syntax.Stmt) {
	if s == nil || !w.State.Live && !w.frame.Enterable[s] {
		return
	}
	w.frame.Stmt = s
	if w.probe != nil {
		w.probe.Look(s)
	}
	switch s.Kind {
	case syntax.Empty:
	case syntax.ExprStmt:
		w.discard(s.Expr)
	case syntax.Declare:
		w.declaration(s)
	case syntax.Block:
		w.inScope(s, func() {
			for _, child := range s.List {
				w.statement(child)
			}
		})
	case syntax.If:
		w.ifElse(s)
	case syntax.While, syntax.DoWhile, syntax.For:
		w.inScope(s, func() { w.loop(s) })
	case syntax.Switch:
		w.switchOn(s)
	case syntax.Case, syntax.Default, syntax.Labeled:
		w.labeled(s)
	case syntax.Goto:
		w.goTo(s)
	case syntax.Break, syntax.Continue:
		w.leaveLoop(s.Kind)
	case syntax.Return:
		w.returnFrom(s)
	case syntax.Asm:
		w.JoinCases()
		w.assembly(s)
	}
	w.reasons.EndStatement()
}

func (w *walker) declaration(s *syntax.Stmt) {
	for _, length := range s.Exprs {
		w.fullExpression(length)
	}
	for _, v := range s.Vars {
		w.Delay()
		w.EachCase(func() { w.declareStatus(v) })
	}
}

func (w *walker) ifElse(s *syntax.Stmt) {
	whenTrue, whenFalse := w.condition(s.Expr)
	w.State = whenTrue
	w.statement(s.Body)
	whenTrue, w.State = w.State, whenFalse
	w.statement(s.Else)
	w.State = w.Join(whenTrue, w.State)
}

// A construct is a loop or a switch that is being walked. It collects the
// paper's break and continue sets.
type construct struct {
	stmt              *syntax.Stmt
	outer             *construct
	scope             *outline.Scope
	breaks, continues machine.State
	entry             machine.State // of a switch
	matched           bool          // the switch always goes to a label
}

func (w *walker) enterConstruct(s *syntax.Stmt) *construct {
	w.frame.construct = &construct{stmt: s, outer: w.frame.construct, scope: w.frame.scope}
	return w.frame.construct
}

// A fixedPoint is the states at the head of a loop and after it.
type fixedPoint struct{ head, exit machine.State }

// loop iterates to a fixed point. It starts from where it got the last time
// that an outer loop came by, or nested loops would take exponential time.
func (w *walker) loop(s *syntax.Stmt) {
	w.statement(s.Init)
	if w.JoinCases(); w.Status() != nil && w.assigns(s, w.Status()) {
		w.ForgetStatus() // or it would cost the loop another round
	}
	for _, fill := range w.frame.Fills[s] {
		w.StartFill(fill)
	}
	last := w.frame.loops[s]
	head, grew := w.Widen(last.head, w.State)
	if !grew && last.head.Live && w.mayReuse(s, head) {
		w.State = last.exit
		return
	}
	c := w.enterConstruct(s)
	for grew = true; grew && !w.Budget.MustStop(); head, grew = w.Widen(head, w.State) {
		w.State, c.breaks, c.continues = head, machine.State{}, machine.State{}
		w.round(s, c)
	}
	ordered.Put(&w.frame.loops, s, fixedPoint{head, c.breaks})
	w.State, w.frame.construct = c.breaks, c.outer
}

type loopVariable struct {
	loop     *syntax.Stmt
	variable *syntax.Variable
}

// assigns reports whether a statement may assign to a register, or declares it.
func (w *walker) assigns(s *syntax.Stmt, v *syntax.Variable) bool {
	found, ok := w.frame.assigned[loopVariable{s, v}]
	if !ok {
		found = outline.Assigns(s, v)
		ordered.Put(&w.frame.assigned, loopVariable{s, v}, found)
	}
	return found
}

// mayReuse reports whether a loop's exit depends on nothing but its head, and no history is wanted of this visit.
func (w *walker) mayReuse(s *syntax.Stmt, head machine.State) bool {
	return !w.frame.Enterable[s] && !w.frame.SetsJump && w.frame.order == eitherOrder && head.History == nil
}

func (w *walker) round(s *syntax.Stmt, c *construct) {
	test := func() {
		if w.frame.Stmt = s; s.Expr != nil {
			whenTrue, whenFalse := w.condition(s.Expr)
			w.State = whenFalse
			for _, fill := range w.frame.Fills[s] {
				w.EachCase(func() { w.EndFill(fill) })
			}
			w.State, c.breaks = whenTrue, w.Join(c.breaks, w.State)
		}
	}
	if s.Kind != syntax.DoWhile {
		test()
	}
	w.statement(s.Body)
	w.State, w.frame.Stmt = w.Merge(w.State, c.continues), s
	if s.Post != nil {
		w.fullExpression(s.Post)
	}
	if s.Kind == syntax.DoWhile {
		test()
	}
}

// switchOn is the paper's Figure 15.
func (w *walker) switchOn(s *syntax.Stmt) {
	w.fullExpression(s.Expr)
	c := w.enterConstruct(s)
	c.entry = w.State
	w.EndPath()
	w.statement(s.Body)
	w.State, w.frame.construct = w.Join(w.State, c.breaks), c.outer
	if !c.matched {
		w.State = w.Join(w.State, c.entry)
	}
}

func (w *walker) labeled(s *syntax.Stmt) {
	if s.Kind == syntax.Labeled {
		w.arrive(s.Label)
	} else if c := w.innermost(func(c *construct) bool { return c.stmt.Kind == syntax.Switch }); c != nil {
		w.State = w.Merge(w.State, c.entry)
		c.matched = c.matched || s.Kind == syntax.Default
	}
	w.statement(s.Body)
}

func (w *walker) innermost(wanted func(*construct) bool) *construct {
	c := w.frame.construct
	for c != nil && !wanted(c) {
		c = c.outer
	}
	return c
}

func (w *walker) leaveLoop(kind syntax.StmtKind) {
	c := w.innermost(func(c *construct) bool { return kind == syntax.Break || c.stmt.Kind != syntax.Switch })
	if c == nil {
		return
	}
	w.unwindTo(c.scope)
	if kind == syntax.Break {
		c.breaks = w.Join(c.breaks, w.State)
	} else {
		c.continues = w.Merge(c.continues, w.State)
	}
	w.EndPath()
}
