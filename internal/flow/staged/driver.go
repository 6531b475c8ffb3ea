// Package staged drives the walk of a program that is too large to walk whole.
//
// A staged walk costs in step with the program. It follows the memory that it
// has written itself, and reads the rest from the pre-analysis. A callee is
// walked in context while that is cheap. Otherwise the call takes its effects
// from the pre-analysis, and the callee becomes a root: it is walked once for
// all such callers.
//
// Roots are walked in rounds. A walk sees the pre-analysis and what earlier
// rounds have published, and nothing of any other walk. So it gives the same on
// any core, and can be kept for a later run.
package staged

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/support/memory"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Driver chooses the roots of a staged walk, and has them walked to a fixed point.
type Driver struct {
	// Store, if set, keeps walks from run to run.
	Store Store
	// Progress, if set, is told of the functions visited so far.
	Progress func(done, total int)

	ctx      context.Context
	plan     *Plan
	main     *Worker // takes in what the others find
	parallel parallel
	roots    []root // by function
	waiting  []*root
	demanded map[wideDemand]Params
	visits   []int32 // by function, the roots whose last walk visited it
	visited  int
}

// A Store keeps the walks of roots.
type Store interface {
	// Recall returns a walk that applies and that walking the root again would repeat, or nil.
	Recall(root *syntax.Function, applies func(*Walk) bool) *Walk
	// Keep is given each new walk.
	Keep(*Walk)
}

// All that passes between roots is what the pre-analysis cannot know: whether
// an argument or a result may be null, and whether a call returns. From a root's
// first walk on these only grow, and a walk that assumed otherwise is made again.
type root struct {
	function *syntax.Function
	pointers Params
	nullable Params
	outcome  Outcome // the plan's guess, until it has been walked
	last     *Walk
	readers  []*root // of its outcome
	waiting  bool
}

// NewDriver plans the walk that main is the first worker of. Each call of newWorker
// must return a worker for another goroutine, whose sets start as a copy of main's.
func NewDriver(ctx context.Context, main *Worker, newWorker func() *Worker, options Options) *Driver {
	d := &Driver{ctx: ctx, main: main, demanded: map[wideDemand]Params{}, plan: newPlan(ctx, main, options), visits: make([]int32, len(main.Program.Functions))}
	d.roots, d.parallel = make([]root, len(main.Program.Functions)), parallel{newWorker: newWorker}
	for _, f := range main.Program.Functions {
		d.roots[f.ID] = root{function: f, pointers: pointersOf(f), outcome: d.plan.guesses[f.ID]}
	}
	return d
}

// Plan is what all walks share.
func (d *Driver) Plan() *Plan { return d.plan }

// Run walks the wanted functions to a fixed point. Any caller may call an entry.
func (d *Driver) Run(wanted, isEntry func(*syntax.Function) bool) {
	m := d.main
	var real, madeUp []*syntax.Function
	for _, f := range m.Program.Functions {
		switch {
		case f.Body == nil || !wanted(f):
		case !isEntry(f) && !slices.Contains(m.RunAutomatically, f) && !m.Pre.Effects.Escapes(m.Names.Function(f)) &&
			(d.plan.reached[f.ID] || d.plan.callSites[f.ID] > 0 && (!m.LacksCode || f.Static)):
		case d.plan.isReal(f):
			real = append(real, f)
		default:
			madeUp = append(madeUp, f)
		}
	}
	d.enter(real)
	d.enter(madeUp)
	for left := true; left && d.ctx.Err() == nil; {
		unvisited := slices.DeleteFunc(slices.Clone(m.Program.Functions), func(f *syntax.Function) bool {
			return f.Body == nil || d.plan.reached[f.ID] || d.visits[f.ID] > 0 || !wanted(f)
		})
		d.enter(d.plan.outermost(unvisited))
		left = len(unvisited) > 0
	}
	for _, worker := range d.parallel.workers {
		m.Names.Join(worker.Names)
	}
	d.parallel.workers = nil
}

// enter lets any caller call some functions, and goes on to a fixed point.
func (d *Driver) enter(functions []*syntax.Function) {
	for _, f := range functions {
		d.demand(&d.roots[f.ID], allParams)
	}
	for len(d.waiting) > 0 && d.ctx.Err() == nil {
		if walks := d.walk(d.nextRound()); d.ctx.Err() == nil {
			d.publish(walks)
		}
	}
}

func (d *Driver) demand(r *root, nullable Params) {
	if nullable &= r.pointers; r.last == nil || nullable&^r.nullable != 0 {
		r.nullable |= nullable
		d.wake(r)
	}
}

// A wideDemand is a list of callees as real code calls it, or as code that nothing calls does.
type wideDemand struct {
	callees facts.CalleeList
	isReal  bool
}

func (d *Driver) demandAll(caller *syntax.Function, q WideRequest) {
	callees := d.main.Pre.Effects.CalleesOf(q.Site)
	key := wideDemand{facts.ListOf(callees), d.plan.isReal(caller)}
	before, seen := d.demanded[key]
	if seen && q.Nullable&^before == 0 {
		return
	}
	d.demanded[key] = before | q.Nullable
	for _, callee := range callees {
		if callee.Body != nil && d.plan.mayDemand(caller, callee) {
			d.demand(&d.roots[callee.ID], q.Nullable)
		}
	}
}

func (d *Driver) wake(r *root) {
	if !r.waiting {
		r.waiting, d.waiting = true, append(d.waiting, r)
	}
}

// nextRound takes the cheapest of the waiting roots, so that a costly one waits for all the news.
func (d *Driver) nextRound() (round []*root) {
	cheapest := d.costClass(slices.MinFunc(d.waiting, func(a, b *root) int { return cmp.Compare(d.costClass(a), d.costClass(b)) }))
	d.waiting = slices.DeleteFunc(d.waiting, func(r *root) bool {
		if d.costClass(r) > cheapest {
			return false
		}
		if r.waiting = false; r.last == nil || !d.applies(r.last) {
			round = append(round, r)
		}
		return true
	})
	slices.SortFunc(round, func(a, b *root) int { return cmp.Compare(a.function.ID, b.function.ID) })
	return round
}

// costClass is the same for roots within about four times of each other's cost.
func (d *Driver) costClass(r *root) int { return bits.Len64(uint64(d.cost(r)/tuning.CheapRoot)) / 2 }

// applies reports whether all that a walk assumed is what has been published.
func (d *Driver) applies(w *Walk) bool {
	return w.Nullable == d.roots[w.Root.ID].nullable && !slices.ContainsFunc(w.Requests, func(q Request) bool {
		return q.Reads && q.Assumed != d.outcomeFor(w.Root, q.Callee)
	})
}

// outcomeFor is what the walk of a root is to assume of a call that it does not follow.
func (d *Driver) outcomeFor(caller, callee *syntax.Function) Outcome {
	r := &d.roots[callee.ID]
	if r.last == nil && !d.plan.mayDemand(caller, callee) {
		return Returns | ReturnsNull
	}
	return r.outcome
}

// walk returns a walk of each root. Nothing is published meanwhile.
func (d *Driver) walk(round []*root) []*Walk {
	walks := make([]*Walk, len(round))
	var missing []int
	for i, r := range round {
		if d.Store != nil {
			walks[i] = d.Store.Recall(r.function, d.applies)
		}
		if walks[i] == nil {
			missing = append(missing, i)
		}
	}
	slices.SortStableFunc(missing, func(a, b int) int { return cmp.Compare(d.cost(round[b]), d.cost(round[a])) })
	d.parallel.share(d.ctx, d.plan, len(missing), func(worker *Worker, task int) {
		r := round[missing[task]]
		walks[missing[task]] = worker.walk(r.function, r.nullable, d.outcomeFor, d.Store != nil)
	})
	if d.Store != nil && len(missing) > 0 && d.ctx.Err() == nil && !memory.Short(d.ctx) {
		for _, i := range missing {
			d.Store.Keep(walks[i])
		}
	}
	return walks
}

func (d *Driver) cost(r *root) int64 {
	if r.last != nil {
		return r.last.Steps
	}
	return int64(d.main.ByFunction[r.function.ID].Size)
}

func (d *Driver) publish(walks []*Walk) {
	isFirst := make([]bool, len(walks))
	for i, w := range walks {
		r := &d.roots[w.Root.ID]
		isFirst[i] = r.last == nil
		d.countVisits(w, 1)
		if r.last != nil {
			d.countVisits(r.last, -1)
		}
		r.last = w
	}
	for _, w := range walks {
		for _, q := range w.WideRequests {
			d.demandAll(w.Root, q)
		}
		for _, q := range w.Requests {
			callee := &d.roots[q.Callee.ID]
			if d.plan.mayDemand(w.Root, q.Callee) {
				d.demand(callee, q.Nullable)
			}
			if q.Reads {
				callee.readers = append(callee.readers, &d.roots[w.Root.ID])
			}
		}
	}
	for i, w := range walks {
		r := &d.roots[w.Root.ID]
		if isFirst[i] {
			r.outcome = w.Outcome
		} else if w.Outcome&^r.outcome == 0 {
			continue
		}
		r.outcome |= w.Outcome
		for _, reader := range r.readers {
			d.wake(reader)
		}
	}
	if d.Progress != nil {
		d.Progress(d.visited, len(d.roots))
	}
}

func (d *Driver) countVisits(w *Walk, change int32) {
	for _, f := range w.Log.Visited {
		before := d.visits[f.ID]
		d.visits[f.ID] += change
		d.visited += int(min(d.visits[f.ID], 1) - min(before, 1))
	}
}

// Gather gives the main worker what the last walk of each root saw. It makes
// again those that visited a watched function, for a probe to look on.
func (d *Driver) Gather(isWatched func(*syntax.Function) bool) {
	for i := range d.roots {
		if w := d.roots[i].last; w != nil && d.ctx.Err() == nil {
			if slices.ContainsFunc(w.Log.Visited, isWatched) {
				d.main.run(w.Root, w.Nullable, d.outcomeFor)
			}
			d.main.add(w)
		}
	}
}
