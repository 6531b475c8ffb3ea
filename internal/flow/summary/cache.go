// Package summary runs the calls of functions that have bodies.
//
// The paper walks a callee again at every call. Here each walk notes the slice of
// the table that it touched, and its summary serves every later call that agrees
// on that slice.
package summary

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/history"
	"github.com/ptsannotate/ptsannotate/internal/flow/interval"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/flow/reasons"
	"github.com/ptsannotate/ptsannotate/internal/flow/record"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Cache holds the summaries of one walk, and the stack of the calls being walked.
type Cache struct {
	*machine.Machine
	walker  Walker
	log     *record.Log
	reasons *reasons.Recorder

	procedures       []*procedure // by function ID
	unknownProcedure *procedure   // all the code that we cannot see
	frame            *frame
	restart          *frame // the walk is unwinding to this frame, to make its call again
	stage            stage
}

// A Walker applies the rules for statements.
type Walker interface {
	// WalkBody walks the function of the machine's frame from the current state.
	// It returns the ways in which that returns, and the state in which it leaves by longjmp.
	WalkBody(args []dataflow.Set, call *history.Event) (returned []machine.Outcome, jumped machine.State)
	// LongJump notes that control may go from the current state to a setjmp.
	LongJump()
}

// New returns an empty cache for the walk that keeps a log.
func New(walker Walker, log *record.Log, recorder *reasons.Recorder) *Cache {
	return &Cache{
		Machine: log.Machine, walker: walker, log: log, reasons: recorder, procedures: make([]*procedure, len(log.Program.Functions)),
		unknownProcedure: &procedure{Outline: &outline.Outline{}}, frame: &frame{procedure: &procedure{}},
	}
}

// A procedure is a function with what has been learnt of it.
type procedure struct {
	*outline.Outline
	summaries map[uint64][]*summary // by a hash of the arguments
	contexts  int
	work      int64    // spent in all its walks, callees included
	ownWork   int64    // the same without its callees
	latest    *summary // past the budget, it grows to serve every call
	isJoined  bool
	component *component
	active    *frame
}

// A summary is what one walk of a function did.
type summary struct {
	args           []dataflow.Set
	input          dataflow.Slice
	returns, jumps outcome
	bySign         []outcome // the parts of returns, if there are several
	isJoined       bool
	isOpaque       bool // as its frame was
	madeIn         stagedContext
	cycle          *cycle // that it came from, until that is used again
}

// An outcome is the effect of leaving a function by return, or by longjmp.
type outcome struct {
	live     bool
	isOpaque bool
	result   dataflow.Set
	numbers  interval.Interval
	checked  []machine.Check
	writes   dataflow.Slice
	aged     []machine.Aging
	history  *history.Event

	mentions    dataflow.Set // the transient objects in writes and result, once asked for
	hasMentions bool
}

// An input is a calling context.
type input struct {
	table dataflow.Table
	args  []dataflow.Set
	call  *history.Event // only while explaining
}

func (sc *Cache) procedureOf(f *syntax.Function) *procedure {
	if sc.procedures[f.ID] == nil {
		sc.procedures[f.ID] = &procedure{Outline: sc.ByFunction[f.ID]}
	}
	return sc.procedures[f.ID]
}

// Call calls a function that has a body, with a value for each parameter and one
// for all extra arguments. The site is nil if no expression calls it. With bySign,
// the ways to return are kept apart by the sign of the result. The current state is left undefined.
func (sc *Cache) Call(f *syntax.Function, site *syntax.Expr, args []dataflow.Set, bySign bool) []machine.Outcome {
	return sc.enter(sc.procedureOf(f), site, args, bySign)
}

// CallUnknown calls the one procedure that stands for all unknown code.
func (sc *Cache) CallUnknown(site *syntax.Expr) {
	sc.State = sc.MergeOutcomes(sc.enter(sc.unknownProcedure, site, nil, false)...).State
}

func (sc *Cache) enter(p *procedure, site *syntax.Expr, args []dataflow.Set, bySign bool) []machine.Outcome {
	for !sc.Budget.MustStop() {
		in := input{sc.State.Table.WithRegistersOf(dataflow.Table{}), slices.Clone(args), sc.reasons.CallEvent(site)}
		back := &instantiation{Cache: sc}
		if p.component != nil {
			back.suspended = sc.suspend(p, &in)
		}
		s, exact := sc.summaryFor(p, in)
		if sc.restart == sc.frame {
			sc.restart, sc.Budget.Unwinding = nil, false
			continue
		}
		if sc.Budget.MustStop() {
			break
		}
		back.depend(s.input)
		sc.Frame.IsOpaque = sc.Frame.IsOpaque || s.isOpaque
		if exact && p.component == nil {
			back = nil
		}
		return application{sc, p.Function, site, in.call, back}.apply(s, bySign)
	}
	return nil
}

// summaryFor finds or makes a summary that serves in. It is exact if it serves no wider input.
func (sc *Cache) summaryFor(p *procedure, in input) (s *summary, exact bool) {
	if sc.isReentry(p) {
		return sc.reenter(p, in), false
	}
	key := hashOf(in.args)
	if !sc.Switches.NoMemo {
		for _, s := range slices.Backward(p.summaries[key]) {
			if slices.Equal(s.args, in.args) && sc.Sets.Agrees(in.table, s.input) && sc.servesHere(s, in.table) {
				return s, !s.isJoined
			}
		}
	}
	sameHash := p.summaries[key]
	switch {
	case sc.hasSpentContexts(p, tuning.ArgumentsFactor):
		return sc.joinContexts(p, in, &p.latest), false
	case sc.hasSpentContexts(p, 1) && len(sameHash) > 0:
		last := &sameHash[len(sameHash)-1]
		return sc.joinContexts(p, in, last), false
	}
	var made stagedContext
	if sc.Staged {
		made = sc.stagedContextOf(in.table)
	}
	if s = sc.solve(p, in, nil); !sc.Budget.MustStop() {
		s.madeIn = made
		p.contexts++
		p.latest = s
		ordered.Put(&p.summaries, key, append(sameHash, s))
	}
	return s, true
}

func hashOf(args []dataflow.Set) uint64 {
	var hash uint64
	for _, arg := range args {
		hash = hash*1099511628211 + uint64(arg)
	}
	return hash
}

// joinContexts serves in from one context that grows to cover all such calls.
func (sc *Cache) joinContexts(p *procedure, in input, shared **summary) *summary {
	if old := *shared; old != nil {
		sc.noteJoined(p)
		if !sc.joinArguments(in.args, old.args) && sc.Sets.Subsumes(old.input, in.table) {
			return old
		}
		sc.Sets.Widen(&in.table, old.input)
	}
	s := sc.solve(p, in, *shared)
	if !sc.Budget.MustStop() {
		s.isJoined, *shared = true, s
	}
	return s
}

// joinArguments adds old to args, and reports whether the result is more than old.
func (sc *Cache) joinArguments(args, old []dataflow.Set) bool {
	for i := range args {
		args[i] = sc.Sets.Union(args[i], old[i])
	}
	return !slices.Equal(args, old)
}

// WasCostly reports whether a walk of f took too long to repeat for a caller that never runs.
func (sc *Cache) WasCostly(f *syntax.Function) bool {
	p := sc.procedures[f.ID]
	return p != nil && p.contexts > 0 && p.work/int64(p.contexts) > tuning.CostlyWork*sc.Budget.Scale
}

func (sc *Cache) hasSpentContexts(p *procedure, factor int64) bool {
	contexts, scale := int64(p.contexts), factor*sc.Budget.Scale
	return !sc.Staged && (sc.Switches.JoinContexts || contexts >= tuning.MaxContexts*scale ||
		contexts >= tuning.FreeContexts*scale && p.work >= tuning.ContextWork*scale || p.component != nil && p.work >= tuning.CycleWork*scale)
}

// Clear forgets every summary.
func (sc *Cache) Clear() {
	for _, p := range append(slices.Clip(sc.procedures), sc.unknownProcedure) {
		if p != nil {
			p.summaries, p.latest, p.contexts, p.work = nil, nil, 0, 0
		}
	}
}

func (sc *Cache) noteJoined(p *procedure) {
	if p.Function != nil && !p.isJoined {
		p.isJoined = true
		sc.log.NoteJoined(p.Function)
	}
}
