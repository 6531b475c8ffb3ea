package treewalk

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/history"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A frame is where control stands in one walk of a function's body.
type frame struct {
	*machine.Frame

	pending []*syntax.Expr // dereferenced since the last sequence point
	order   order

	scope        *outline.Scope
	construct    *construct
	loops        map[*syntax.Stmt]fixedPoint
	assigned     map[loopVariable]bool
	destinations map[string]*destination
	unsettled    int           // destinations that have grown
	landing      machine.State // of every longjmp
	landsAgain   bool          // it has grown in this pass
	unwinding    bool          // cleanup functions are being run for a thread that is ended

	args       []set
	returned   []machine.Outcome // by the sign of the result
	jumped     machine.State
	labelOwner *syntax.Function // of the static variable being initialised
}

// WalkBody walks the function that is being called, and returns the ways in
// which it returns, and the state in which it leaves by longjmp.
func (w *walker) WalkBody(args []set, call *history.Event) (returned []machine.Outcome, jumped machine.State) {
	caller, fr := w.frame, &frame{Frame: w.Frame, args: args}
	w.frame = fr
	callersReasons := w.reasons.EnterFunction(call)
	w.hazards.EnterFunction()
	if fr.Function == nil {
		w.unknown.RunBody()
		fr.returned = w.AddOutcome(nil, w.Outcome(dataflow.Empty))
	} else {
		w.body(fr.Function, args)
	}
	w.hazards.LeaveFunction()
	w.reasons.LeaveFunction(callersReasons)
	w.frame = caller
	return fr.returned, fr.jumped
}

// body binds the parameters as assignments, as in the paper's section 7, and
// walks the statements until no jump brings anything new.
func (w *walker) body(f *syntax.Function, args []set) {
	w.log.NoteVisit(f)
	for i, v := range f.Params {
		w.bind(v, args[i])
		w.reasons.Parameter(i, v, args[i])
	}
	w.SetRegister(machine.ExtraArgumentsRegister, args[len(f.Params)])
	for fr, start := w.frame, w.State; !w.Budget.MustStop(); w.State = start {
		fr.scope, fr.landsAgain = fr.Scope, false
		w.statement(f.Body)
		w.fallOff()
		if fr.unsettled == 0 && !fr.landsAgain {
			return
		}
	}
}
