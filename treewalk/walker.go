package treewalk

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/budget"
	"github.com/ptsannotate/ptsannotate/internal/flow/entry"
	"github.com/ptsannotate/ptsannotate/internal/flow/hazard"
	"github.com/ptsannotate/ptsannotate/internal/flow/lattice"
	"github.com/ptsannotate/ptsannotate/internal/flow/libcall"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/probe"
	"github.com/ptsannotate/ptsannotate/internal/flow/reasons"
	"github.com/ptsannotate/ptsannotate/internal/flow/record"
	"github.com/ptsannotate/ptsannotate/internal/flow/staged"
	"github.com/ptsannotate/ptsannotate/internal/flow/summary"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/flow/unknown"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// set is short for the type of every value in the walk.
type set = dataflow.Set

// A walker carries a state through the tree. The paper passes the table to
// rvalue, lvalue and statement and gets one back; here they change w.State.
// Its exported methods are how the parts that are not in the paper call back.
type walker struct {
	*machine.Machine
	frame *frame

	summaries *summary.Cache
	library   *libcall.Library
	unknown   *unknown.Code
	caller    *entry.Caller
	roots     *staged.Driver

	log     *record.Log
	hazards *hazard.Detector
	reasons *reasons.Recorder
	probe   *probe.Probe // nil without a question

	isCostly func(*syntax.Function) bool // set while walking code that never runs
}

// newWalker returns a walker that shares only the outlines and the solution with others.
func (a *analysis) newWalker() *walker {
	w, sets := &walker{}, lattice.New(a.solved.Names)
	meter := budget.New(a.ctx, a.program, sets.Sets, a.options.Budget, a.options.Progress)
	options := machine.Options{Switches: tuning.From(a.ctx), IgnoreTypes: a.options.IgnoreTypes, AllCopies: a.question != nil}
	w.Machine = machine.New(sets, a.outlines, a.solved, meter, w, options)
	w.frame = &frame{Frame: w.Frame}
	w.log, w.hazards = record.New(w.Machine), hazard.New(w.Machine)
	w.reasons = reasons.New(w.Machine, a.question != nil && a.question.Explains)
	if a.question != nil {
		w.probe = probe.New(a.question, w, w.reasons)
	}
	w.summaries = summary.New(w, w.log, w.reasons)
	w.unknown, w.caller = unknown.New(w, w.log, w.summaries), entry.New(w, w.log, w.summaries)
	w.roots = staged.New(w, w.log, w.summaries, len(a.options.Entries) == 0)
	w.library = libcall.New(w, w.log, w.reasons, w.hazards, w.unknown, w.roots)
	return w
}

func (w *walker) ValueOf(e *syntax.Expr) set        { return w.rvalue(e) }
func (w *walker) Exit()                             { w.caller.Exit() }
func (w *walker) Shared(objects set)                { w.unknown.Share(objects) }
func (w *walker) FrameEnds(local signatures.Object) { w.hazards.CheckEscape(local) }
