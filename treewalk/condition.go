package treewalk

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// condition evaluates e, and returns the states in which it is true and false.
func (w *walker) condition(e *syntax.Expr) (whenTrue, whenFalse machine.State) {
	if !w.State.Live {
		return machine.State{}, machine.State{}
	}
	if w.HasCases() {
		return w.conditionByCase(e)
	}
	switch {
	case e.Kind == syntax.Unary && e.Op == syntax.Not:
		whenFalse, whenTrue = w.condition(e.X)
		return whenTrue, whenFalse
	case e.Kind == syntax.Cast && semantics.KeepsTruth(e):
		return w.condition(e.X)
	case e.Kind == syntax.Comma:
		w.fullExpression(e.X)
		return w.condition(e.Y)
	case e.Kind == syntax.LogicalAnd:
		return w.choice(e.X, e.Y, nil)
	case e.Kind == syntax.LogicalOr:
		return w.choice(e.X, nil, e.Y)
	case e.Kind == syntax.Conditional:
		return w.choice(e.X, e.Y, e.Z)
	case semantics.IsComparison(e) && isKnownAs(e.Y, e.X.Type) && w.mayBeStatus(e.X):
		return w.compareStatus(e.X, e.Op, e.Y.Value)
	case semantics.IsComparison(e) && isKnownAs(e.X, e.Y.Type) && w.mayBeStatus(e.Y):
		return w.compareStatus(e.Y, semantics.Mirrored(e.Op), e.X.Value)
	case w.mayBeStatus(e):
		return w.compareStatus(e, syntax.NotEqual, 0)
	case e.Kind == syntax.Binary && e.Op == syntax.NotEqual:
		return w.differs(e)
	case e.Kind == syntax.Binary && e.Op == syntax.Equal:
		whenFalse, whenTrue = w.differs(e)
		return whenTrue, whenFalse
	case e.Kind == syntax.Call && w.frame.SetsJump:
		if model := w.ModelOf(e); model != nil && model.Control == libc.SetJump && !model.ResumesAlike {
			w.operands(e.Args)
			return w.Landing(), w.State
		}
	}
	return w.split(e, w.fullExpression(e))
}

// choice is the condition test ? yes : no. A missing yes is true and a missing no is false.
func (w *walker) choice(test, yes, no *syntax.Expr) (whenTrue, whenFalse machine.State) {
	passed, failed := w.condition(test)
	whenTrue, whenFalse = passed, machine.State{}
	if yes != nil {
		w.State = passed
		whenTrue, whenFalse = w.condition(yes)
	}
	if no == nil {
		return whenTrue, w.Join(whenFalse, failed)
	}
	w.State = failed
	otherTrue, otherFalse := w.condition(no)
	return w.Join(whenTrue, otherTrue), w.Join(whenFalse, otherFalse)
}

// split divides the current state by whether e, already evaluated, is zero.
func (w *walker) split(e *syntax.Expr, value set) (whenTrue, whenFalse machine.State) {
	switch {
	case e.Kind == syntax.Constant && e.Known && e.Value == 0:
		return machine.State{}, w.State
	case e.Kind == syntax.Constant && e.Known:
		return w.State, machine.State{}
	case !e.Type.IsPointer():
		return w.State, w.State
	}
	return w.assuming(e, value, w.NotNull), w.assuming(e, value, w.OnlyNull)
}

// differs is the condition e.X != e.Y.
func (w *walker) differs(e *syntax.Expr) (whenTrue, whenFalse machine.State) {
	switch {
	case e.Y.IsZero():
		return w.condition(e.X)
	case e.X.IsZero():
		return w.condition(e.Y)
	}
	mark := len(w.frame.pending)
	x, y := w.operandPair(e.X, e.Y)
	w.sequencePoint(mark)
	// After a call or a step, an operand may no longer have the value that was compared.
	if !e.X.Type.IsPointer() || !e.Y.Type.IsPointer() || w.Is(e, outline.Sequenced) || w.IsWide(x) || w.IsWide(y) {
		return w.State, w.State
	}
	start := w.State
	both := func(restrict func(s, other set) set) machine.State {
		w.State = start
		w.State = w.assuming(e.X, x, func(s set) set { return restrict(s, y) })
		return w.assuming(e.Y, y, func(s set) set { return restrict(s, x) })
	}
	if !w.OtherSentinels && e.X.Type.Elem.Kind != syntax.FunctionType && (x == dataflow.Mark) != (y == dataflow.Mark) {
		return both(w.UnequalToSentinel), both(w.Equal)
	}
	return both(w.Unequal), both(w.Equal)
}
