package treewalk

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/interval"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A destination collects the states of the jumps to a label. The
// function is walked again while one has grown since it was last passed.
type destination struct {
	state machine.State
	fresh bool
}

func (w *walker) jumpTo(d *destination) {
	var grew bool
	if d.state, grew = w.WidenCases(d.state, w.State); grew && !d.fresh {
		d.fresh = true
		w.frame.unsettled++
	}
}

// arrive merges in the jumps to a label.
func (w *walker) arrive(label string) {
	d := w.frame.destinations[label]
	if d == nil {
		return
	}
	if w.State = w.Join(w.State, d.state); d.fresh {
		d.fresh = false
		w.frame.unsettled--
	}
}

func (w *walker) goTo(s *syntax.Stmt) {
	labels := []string{s.Label}
	if s.Expr != nil {
		w.fullExpression(s.Expr)
		labels = w.frame.Addressed
	}
	w.branchTo(labels)
	w.EndPath()
}

// branchTo notes that control may go to any of the labels from here.
func (w *walker) branchTo(labels []string) {
	start := w.State
	for _, label := range labels {
		target, ok := w.frame.Labels[label]
		if !ok {
			continue
		}
		if w.frame.destinations[label] == nil {
			ordered.Put(&w.frame.destinations, label, &destination{})
		}
		w.unwindTo(target)
		w.jumpTo(w.frame.destinations[label])
		w.State = start
	}
}

// returnFrom adds to the return set of the paper's section 7.1.
func (w *walker) returnFrom(s *syntax.Stmt) {
	if s.Expr == nil {
		w.fallOff()
		return
	}
	w.EachCase(func() {
		sources := w.reasons.Mark()
		leave := func(value set, numbers interval.Interval) {
			w.SetRegister(machine.ResultRegister, value)
			w.hazards.CheckReturn(s.Expr, value)
			w.reasons.Return(s, value, sources)
			w.leaveFunction(numbers)
		}
		if w.frame.Recursive || !outline.IsInteger(s.Expr.Type) {
			leave(w.fullExpression(s.Expr), interval.Any)
			return
		}
		for _, o := range w.outcomes(s.Expr) {
			w.State = o.State
			leave(o.Value, o.Numbers)
		}
		w.EndPath()
	})
}

// fallOff leaves the function without a result.
func (w *walker) fallOff() { w.leaveFunction(interval.Any) }

// leaveFunction returns, with a result that is one of some numbers.
func (w *walker) leaveFunction(numbers interval.Interval) {
	if !w.State.Live {
		return
	}
	w.ForgetStatus()
	returned := machine.Outcome{Numbers: interval.Any}
	// A recursion is solved with one outcome for each function.
	if !w.frame.Recursive {
		returned.Numbers, returned.Checked = numbers, w.checkedParameters()
	}
	w.frame.Leaving = true
	w.unwindTo(nil)
	w.frame.Leaving = false
	returned.State = w.State
	w.frame.returned = w.AddOutcome(w.frame.returned, returned)
	w.EndPath()
}

// LongJump notes that control may go from here to any setjmp, in this frame or a caller's.
func (w *walker) LongJump() {
	if !w.CallsSetjmp || !w.State.Live {
		return
	}
	start := w.State
	w.ForgetPaths()
	if w.frame.SetsJump {
		landing, grew := w.Widen(w.frame.landing, w.State)
		w.frame.landing, w.frame.landsAgain = landing, w.frame.landsAgain || grew
	}
	if w.Staged {
		w.frame.IsOpaque = true
	}
	if !w.Staged || w.summaries.HasSetjmpFrame() || w.Unwinds {
		w.unwindThread()
		w.State.Table = w.State.Table.WithRegistersOf(dataflow.Table{})
		w.EndVariables(w.frame.InMemory)
		w.EndAllocas()
		w.frame.jumped = w.Merge(w.frame.jumped, w.State)
	}
	w.State = start
}

// unwindThread adds the runs in which a thread that is ended cleans up this frame's variables.
func (w *walker) unwindThread() {
	if fr := w.frame; w.Unwinds && !fr.unwinding {
		start := w.State
		fr.unwinding = true
		for s := fr.scope; s != nil; s = s.Parent {
			w.cleanUp(s)
		}
		w.State, fr.unwinding = w.Merge(start, w.State), false
	}
}

// Landing is the state in which setjmp returns again. A local that is not
// volatile may have gone back to its value at the first return.
func (w *walker) Landing() machine.State {
	jumped := w.frame.landing
	if jumped.Live && w.State.Live {
		both := w.Sets.Merge(jumped.Table, jumped.Table.WithRegistersOf(w.State.Table))
		jumped.Table = jumped.Table.WithRegistersOf(both)
		for _, a := range jumped.Aged {
			w.Replay(&jumped.Table, a, true)
		}
	}
	return jumped
}
