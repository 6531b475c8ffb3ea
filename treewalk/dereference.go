package treewalk

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// fullExpression evaluates e up to the sequence point after it.
func (w *walker) fullExpression(e *syntax.Expr) set {
	mark := len(w.frame.pending)
	value := w.rvalue(e)
	w.sequencePoint(mark)
	return value
}

// dereference notes that the pointer e is followed, and returns what it can
// be if the program goes on.
func (w *walker) dereference(e *syntax.Expr, value set) set {
	value = w.WithoutShortStrings(value, e.Type.Elem)
	if !w.Quiet {
		w.log.Observe(w.log.Dereferenced, e, w.ToRecord(value))
		w.hazards.CheckUse(e, value, true)
	}
	valid := w.Dereferenceable(value)
	if valid == dataflow.Uninitialized && !w.Quiet {
		w.FollowUnset()
	}
	if valid != value && !w.Quiet {
		w.frame.pending = append(w.frame.pending, e)
	}
	return valid
}

// sequencePoint learns that the pointers dereferenced since mark are not null.
// Any sooner, an operand that the compiler evaluates first could rely on it.
func (w *walker) sequencePoint(mark int) {
	for _, e := range w.frame.pending[mark:] {
		w.narrow(e, w.Dereferenceable, true)
	}
	w.frame.pending = w.frame.pending[:mark]
}
