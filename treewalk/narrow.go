package treewalk

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// assuming returns the current state with the value of e restricted.
func (w *walker) assuming(e *syntax.Expr, value set, restrict func(set) set) machine.State {
	switch restrict(value) {
	case dataflow.Empty:
		return machine.State{}
	case value:
		return w.State
	}
	start := w.State
	if semantics.WithoutPointerCasts(e).Kind != syntax.PostStep {
		w.narrow(e, restrict, false)
	}
	narrowed := w.State
	w.State = start
	return narrowed
}

// narrow restricts the value of the lvalue that e has just read or assigned,
// and of its copies.
func (w *walker) narrow(e *syntax.Expr, restrict func(set) set, apart bool) {
	if !w.State.Live {
		return
	}
	switch e = semantics.WithoutPointerCasts(e); e.Kind {
	case syntax.Assign, syntax.PreStep, syntax.PostStep:
		if w.namesStored(e) {
			w.narrow(e.X, restrict, apart)
		}
	case syntax.Comma:
		w.narrow(e.Y, restrict, apart)
	default:
		if w.IsPath(e) && e.Type.IsPointer() {
			copies := w.CopiesOf(e, apart)
			w.narrowPath(e, restrict)
			for _, other := range copies {
				w.narrowPath(other, restrict)
			}
		}
	}
}

func (w *walker) narrowPath(e *syntax.Expr, restrict func(set) set) {
	if !w.State.Live {
		return
	}
	p := w.Locate(e)
	old := w.current(e, p)
	switch value := restrict(old); {
	case value == old:
	case value == dataflow.Empty:
		w.EndPath()
	case p.Register != nil:
		w.SetRegister(machine.RegisterOf(p.Register), value)
	case w.IsCertain(p):
		w.Memory().Assign(value, true, w.SourceAt(w.Sets.Memory(p.Pointer)[0], p, w.PointerSlot().Region))
		w.UpdatePath(e, value)
	default:
		w.RememberPath(e, value)
	}
}

// Locate finds the place of a path again, without observing anything.
func (w *walker) Locate(path *syntax.Expr) layout.Place {
	quiet, sources := w.Quiet, w.reasons.Mark()
	w.Quiet = true
	p := w.lvalue(path)
	w.Quiet = quiet
	w.reasons.Drop(sources)
	return p
}
