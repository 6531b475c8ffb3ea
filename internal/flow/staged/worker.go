package staged

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/hazard"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/record"
	"github.com/ptsannotate/ptsannotate/internal/flow/summary"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Worker walks one root at a time. From one to the next it keeps only memos, which change no result.
type Worker struct {
	*machine.Machine
	walker    Walker
	log       *record.Log
	hazards   *hazard.Detector
	summaries *summary.Cache
	plan      *Plan
	defined   map[facts.CalleeList]bool
	base      dataflow.Table // its own copy of the plan's

	root         *syntax.Function
	outcomeFor   func(caller, callee *syntax.Function) Outcome
	requests     ordered.Map[*syntax.Function, Request]
	wideRequests ordered.Map[*syntax.Expr, WideRequest]
}

// A Walker applies the rules for declarations and jumps.
type Walker interface {
	// LoadStatics gives the variables of static storage their first values.
	LoadStatics()
	// LongJump notes that control may go from the current state to a setjmp.
	LongJump()
}

// NewWorker returns a worker for the walk that keeps a log. In a staged walk
// its pre-analysis must be an Effects of this package.
func NewWorker(walker Walker, log *record.Log, hazards *hazard.Detector, summaries *summary.Cache) *Worker {
	return &Worker{Machine: log.Machine, walker: walker, log: log, hazards: hazards, summaries: summaries}
}

// follow readies the worker for the walks of a plan.
func (d *Worker) follow(plan *Plan) {
	d.plan, d.base, d.Env.IsLibrary = plan, plan.Base.Copy(), true
	d.Stage()
	d.Budget.CountStepsOnly()
}

// walk walks a root, and takes from the log all that it saw.
func (d *Worker) walk(f *syntax.Function, nullable Params, outcomeFor func(caller, callee *syntax.Function) Outcome, toKeep bool) *Walk {
	if observe := tuning.RootObserver(d.plan.ctx); observe != nil {
		observe(f.Name)
	}
	start := d.Budget.Steps
	outcome, used := d.run(f, nullable, outcomeFor)
	w := &Walk{
		Root: f, Nullable: nullable, Outcome: outcome, Requests: d.requests.Values(), WideRequests: d.wideRequests.Values(),
		Steps: d.Budget.Steps - start,
		Log:   d.log.Take(), Wrappings: d.Names.TakeWrappings(),
	}
	if w.Hazards = d.hazards.Take(w.Log.Visited); toKeep {
		w.Writes = d.effects().asked()
		for _, o := range used.Objects() {
			if v := d.Names.VariableOf(o); v != nil && v.Storage == syntax.Static {
				w.Statics = append(w.Statics, v)
			}
		}
	}
	return w
}

func (d *Worker) effects() *Effects { return d.Pre.Effects.(*Effects) }

// run walks a root, and returns with its outcome the part of the first table that it used.
func (d *Worker) run(f *syntax.Function, nullable Params, outcomeFor func(caller, callee *syntax.Function) Outcome) (Outcome, dataflow.Slice) {
	d.root, d.outcomeFor, d.requests = f, outcomeFor, ordered.Map[*syntax.Function, Request]{}
	d.wideRequests = ordered.Map[*syntax.Expr, WideRequest]{}
	d.Stage()
	d.SetBase(d.base)
	d.effects().forget()
	args := slices.Repeat([]dataflow.Set{d.Inherited}, len(f.Params)+1)
	for i, v := range f.Params {
		if !v.Type.IsAggregate() {
			args[i] = d.Pre.As(v.Type, d.Pre.Effects.Passed(f, i))
		}
		if real := d.Sets.Replace(d.NotNull(args[i]), dataflow.NearNull, dataflow.Empty); v.Type.IsPointer() && nullable&param(i) == 0 && real != dataflow.Empty {
			args[i] = real
		}
	}
	table := d.base
	if d.plan.StartsProgram(f) {
		table = d.plan.Initial.Copy()
	}
	switch result, returns, used := d.summaries.WalkRoot(f, table, args, d.plan.CycleOf); {
	case !returns:
		return 0, used
	case f.Type.Elem.IsPointer() && !d.mayPassNull(result):
		return Returns, used
	default:
		return Returns | ReturnsNull, used
	}
}

// add joins what another worker's walk saw to this one's log.
func (d *Worker) add(w *Walk) {
	d.log.Add(&w.Log)
	d.hazards.Add(&w.Hazards)
	for _, wrapping := range w.Wrappings {
		d.Names.Wrap(wrapping.Call, wrapping.Inner)
	}
}

func (d *Worker) mayPassNull(value dataflow.Set) bool {
	return value == dataflow.Empty || d.OnlyNull(value) != dataflow.Empty || d.Sets.Has(value, dataflow.NearNull) ||
		d.Sets.Has(value, dataflow.Number) || d.IsInherited(value)
}

// FollowsCall reports whether a call of f is walked in context.
func (d *Worker) FollowsCall(f *syntax.Function) bool {
	return !d.Switches.RootsOnly && !d.plan.pools[f.ID] && d.plan.mayDemand(d.root, f) && d.summaries.CanWalkInContext(f, d.plan.IsCheap(f))
}

// CallRoot notes a call of f that is not followed, and whose outcome does not matter.
func (d *Worker) CallRoot(f *syntax.Function, args []dataflow.Set) {
	q := d.requests.At(f)
	q.Callee = f
	for i, v := range f.Params {
		if v.Type.IsPointer() && q.Nullable&param(i) == 0 && (i >= len(args) || d.mayPassNull(args[i])) {
			q.Nullable |= param(i)
		}
	}
}

// outcomeOfRoot is CallRoot, and returns what is known so far of the outcome.
// The current root is walked again if that changes.
func (d *Worker) outcomeOfRoot(f *syntax.Function, args []dataflow.Set) (returns, returnsNull bool) {
	d.CallRoot(f, args)
	q := d.requests.At(f)
	q.Reads, q.Assumed = true, d.outcomeFor(d.root, f)
	return q.Assumed&Returns != 0, q.Assumed&ReturnsNull != 0
}

// callAll notes a call of all that the pre-analysis says a site may run. They get
// the arguments, unless unknown code may be among them to call the others.
func (d *Worker) callAll(site *syntax.Expr, args []dataflow.Set) {
	q := d.wideRequests.At(site)
	if q.Site = site; q.Nullable == allParams {
		return
	}
	d.log.NoteAllCalls(site)
	if args != nil && !d.haveBodies(d.Pre.Effects.CalleesOf(site)) {
		args = nil
	}
	q.Nullable |= allParams &^ (param(len(args)) - 1)
	for i, arg := range args {
		if d.mayPassNull(arg) {
			q.Nullable |= param(i)
		}
	}
}

func (d *Worker) haveBodies(callees []*syntax.Function) bool {
	all, known := d.defined[facts.ListOf(callees)]
	if !known {
		all = !slices.ContainsFunc(callees, func(f *syntax.Function) bool { return f.Body == nil })
		ordered.Put(&d.defined, facts.ListOf(callees), all)
	}
	return all
}
