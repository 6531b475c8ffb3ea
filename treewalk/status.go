package treewalk

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/interval"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// The paper follows no integers. Here one local at a time may be a status, whose
// sign tells paths apart (see machine/status.go), so that after
// "if (get(&p) != 0) return;" only the paths on which get returned 0 go on.

// outcomes evaluates e up to the sequence point after it, and keeps apart the
// paths on which an integer's sign differs. The current state is left undefined.
func (w *walker) outcomes(e *syntax.Expr) []machine.Outcome {
	if w.JoinCases(); !w.State.Live {
		return nil
	}
	switch {
	case !outline.IsInteger(e.Type):
	case e.Kind == syntax.Call:
		return w.callOutcomes(e, true)
	case e.Kind == syntax.Cast && outline.IsInteger(e.X.Type):
		return w.eachOutcome(w.outcomes(e.X), func(o *machine.Outcome) {
			o.Value, o.Numbers = w.convert(o.Value, e.X.Type, e.Type), o.Numbers.Convert(e.X.Type, e.Type)
		})
	case isStatusAssignment(e):
		sources := w.reasons.Mark()
		return w.eachOutcome(w.outcomes(e.Y), func(o *machine.Outcome) {
			w.assign(e, layout.Place{Register: e.X.Var}, o.Value, sources)
			w.noteStatus(e.X.Var, e.Y, o.Numbers)
		})
	case e.Kind == syntax.Conditional && e.Y != nil:
		whenTrue, whenFalse := w.condition(e.X)
		w.State = whenTrue
		first := w.outcomes(e.Y)
		w.State = whenFalse
		return w.eachOutcome(append(first, w.outcomes(e.Z)...), func(*machine.Outcome) {})
	case semantics.IsTest(e):
		whenTrue, whenFalse := w.condition(e)
		return w.eachOutcome([]machine.Outcome{
			{State: whenTrue, Value: dataflow.Number, Numbers: interval.Exactly(1)},
			{State: whenFalse, Value: dataflow.Number, Numbers: interval.Exactly(0)},
		}, func(*machine.Outcome) {})
	}
	o := w.Outcome(w.fullExpression(e))
	if v := outline.IntegerRegister(e); v != nil {
		o.Numbers = w.StatusOf(v)
	} else if isKnown(e) {
		o.Numbers = interval.Exactly(semantics.Wrap(e.Value, e.Type))
	}
	return w.AddOutcome(nil, o)
}

// eachOutcome runs step from the state of each outcome, and lists the results by sign. It reuses the list.
func (w *walker) eachOutcome(outcomes []machine.Outcome, step func(*machine.Outcome)) []machine.Outcome {
	list := outcomes[:0]
	for i := range outcomes {
		if o := &outcomes[i]; o.State.Live {
			w.State = o.State
			w.JoinCases()
			step(o)
			o.State = w.State
			list = w.AddOutcome(list, *o)
		}
	}
	return list
}

func isKnown(e *syntax.Expr) bool {
	return e.Kind == syntax.Constant && e.Known && outline.IsInteger(e.Type)
}

// isKnownAs reports whether e is a constant that is compared with a value of type t without converting that.
func isKnownAs(e *syntax.Expr, t *syntax.Type) bool {
	return isKnown(e) && outline.IsInteger(t) && semantics.KeepsValue(e.Type, t)
}

func isStatusAssignment(e *syntax.Expr) bool {
	return e.Kind == syntax.Assign && e.Op == syntax.NoOp && outline.IntegerRegister(e.X) != nil && outline.IsInteger(e.Y.Type)
}

// noteStatus makes v the status, if its value is a call's or is going to be returned.
// Any other integer would cost more than it tells.
func (w *walker) noteStatus(v *syntax.Variable, value *syntax.Expr, numbers interval.Interval) {
	if w.isStatus(v, value) && semantics.KeepsValue(value.Type, v.Type) {
		w.SetStatus(v, numbers)
	}
}

func (w *walker) isStatus(v *syntax.Variable, value *syntax.Expr) bool {
	return w.frame.Returned[v] || v == w.Status() || value.WithoutCasts().Kind == syntax.Call
}

// discard evaluates an expression statement.
func (w *walker) discard(e *syntax.Expr) {
	if w.Delay(); !isStatusAssignment(e) || !w.isStatus(e.X.Var, e.Y) {
		w.EachCase(func() { w.fullExpression(e) })
		return
	}
	if e.X.Var == w.Status() && e.Y.WithoutCasts().Kind != syntax.Conditional {
		w.JoinCases() // they are about to mean nothing
	}
	w.EachCase(func() { w.joinOutcomes(w.outcomes(e)) })
}

// declareStatus is declare for a variable that may be a status.
func (w *walker) declareStatus(v *syntax.Variable) {
	if v.Init == nil || !outline.IsIntegerRegister(v) || !outline.IsInteger(v.Init.Type) || !w.isStatus(v, v.Init) {
		w.declare(v)
		return
	}
	sources := w.reasons.Mark()
	w.joinOutcomes(w.eachOutcome(w.outcomes(v.Init), func(o *machine.Outcome) {
		w.initializeTo(v, o.Value, sources)
		w.noteStatus(v, v.Init, o.Numbers)
	}))
}

func (w *walker) joinOutcomes(outcomes []machine.Outcome) {
	w.EndPath()
	for _, o := range outcomes {
		w.State = w.Join(w.State, o.State)
	}
}

// mayBeStatus reports whether a test of e may tell paths apart.
func (w *walker) mayBeStatus(e *syntax.Expr) bool {
	for e.Kind == syntax.Cast && outline.IsInteger(e.Type) {
		e = e.X
	}
	if v := outline.IntegerRegister(e); v != nil {
		return v == w.Status() || w.frame.Returned[v]
	}
	return outline.IsInteger(e.Type) && (e.Kind == syntax.Call && !w.frame.SetsJump || isStatusAssignment(e) && w.isStatus(e.X.Var, e.Y))
}

// compareStatus is the condition "e op n".
func (w *walker) compareStatus(e *syntax.Expr, op syntax.Op, n int64) (whenTrue, whenFalse machine.State) {
	n, v := semantics.Wrap(n, e.Type), holderOf(e)
	for _, o := range w.outcomes(e) {
		where := func(op syntax.Op) machine.State {
			numbers, ok := o.Numbers.Where(op, n, e.Type)
			if w.State = o.State; !ok {
				w.EndPath()
			} else if v != nil {
				w.SetStatus(v, numbers)
			}
			return w.State
		}
		whenTrue, whenFalse = w.Join(whenTrue, where(op)), w.Join(whenFalse, where(semantics.Negated(op)))
	}
	return whenTrue, whenFalse
}

// holderOf returns the local that has the value of e once that is evaluated, or nil.
func holderOf(e *syntax.Expr) *syntax.Variable {
	for e.Kind == syntax.Cast && outline.IsInteger(e.X.Type) && semantics.KeepsValue(e.X.Type, e.Type) {
		e = e.X
	}
	if isStatusAssignment(e) {
		e = e.X
	}
	return outline.IntegerRegister(e)
}

// conditionByCase is condition for a state that has cases.
func (w *walker) conditionByCase(e *syntax.Expr) (whenTrue, whenFalse machine.State) {
	w.Delay()
	start := w.State
	w.EachCase(func() {
		passed, failed := w.condition(e)
		whenTrue, whenFalse = w.Join(whenTrue, passed), w.Join(whenFalse, failed)
		w.EndPath()
	})
	return whenTrue.AgedLike(start), whenFalse.AgedLike(start)
}

// checkedParameters lists what the function has found out about the pointers that it was given.
func (w *walker) checkedParameters() []machine.Check {
	var checked []machine.Check
	for i, v := range w.frame.Function.Params {
		if v.Type.IsPointer() && outline.IsRegister(v) && !w.frame.Assigned[v] {
			checked = w.Checks(checked, i, w.frame.args[i], !w.frame.HasCleanup)
		}
	}
	return checked
}

// assumeChecked applies what a callee has found out to the arguments that are locals, which it cannot have changed.
func (w *walker) assumeChecked(call *syntax.Expr, checked []machine.Check) {
	for _, check := range checked {
		if check.Parameter >= len(call.Args) || !w.State.Live {
			continue
		}
		arg := call.Args[check.Parameter]
		switch local := semantics.WithoutPointerCasts(arg); {
		case local.Kind != syntax.VariableRef || !outline.IsRegister(local.Var) || !arg.Type.IsPointer():
		case check.Path == nil:
			w.narrow(arg, func(s set) set { return w.OnlyFaults(s, check.Faults) }, false)
		default:
			w.RememberCheck(check, arg)
		}
	}
}
