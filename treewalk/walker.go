package treewalk

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/budget"
	"github.com/ptsannotate/ptsannotate/internal/flow/entry"
	"github.com/ptsannotate/ptsannotate/internal/flow/hazard"
	"github.com/ptsannotate/ptsannotate/internal/flow/lattice"
	"github.com/ptsannotate/ptsannotate/internal/flow/libcall"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/preanalysis"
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
	roots     *staged.Worker

	log     *record.Log
	hazards *hazard.Detector
	reasons *reasons.Recorder
	probe   *probe.Probe // nil without a question

	isCostly func(*syntax.Function) bool // set while walking code that never runs
}

// newWalker returns a walker that shares only the outlines and the solution with others.
func (a *analysis) newWalker() *walker {
	return a.walkerOn(a.solved, dataflow.NewDomain(a.solved.Names.Space, a.program.PointerSize), a.question)
}

// walkerOn returns a walker with the sets of a domain. It answers a question, unless that is nil.
func (a *analysis) walkerOn(solved preanalysis.Solved, domain *dataflow.Domain, question *probe.Question) *walker {
	w, sets := &walker{}, lattice.New(solved.Names, domain)
	meter := budget.New(a.ctx, a.program, sets.Sets, a.options.Budget, a.options.Progress)
	options := machine.Options{Switches: tuning.From(a.ctx), IgnoreTypes: a.options.IgnoreTypes, AllCopies: a.question != nil}
	w.Machine = machine.New(sets, a.outlines, solved, meter, w, options)
	w.frame = &frame{Frame: w.Frame}
	w.log, w.hazards = record.New(w.Machine, a.options.NoFacts), hazard.New(w.Machine)
	w.reasons = reasons.New(w.Machine, question != nil && question.Explains)
	if question != nil {
		w.probe = probe.New(question, w, w.reasons)
	}
	w.summaries = summary.New(w, w.log, w.reasons)
	w.unknown, w.caller = unknown.New(w, w.log, w.summaries), entry.New(w, w.log, w.summaries)
	w.roots = staged.NewWorker(w, w.log, w.hazards, w.summaries)
	w.library = libcall.New(w, w.log, w.reasons, w.hazards, w.unknown, w.roots)
	return w
}

func (w *walker) ValueOf(e *syntax.Expr) set        { return w.rvalue(e) }
func (w *walker) Exit()                             { w.caller.Exit() }
func (w *walker) Shared(objects set)                { w.unknown.Share(objects) }
func (w *walker) FrameEnds(local signatures.Object) { w.hazards.CheckEscape(local) }
