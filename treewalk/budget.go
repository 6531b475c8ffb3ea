package treewalk

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/syntax"
)

// Budgets count work, not time, so that a result never depends on the machine.
const (
	// The attempt to follow memory through the whole program gets baseWork,
	// and earns workPerExpr for each expression that it gets to.
	// The larger a program, the less likely the attempt is to succeed, so past
	// smallProgram expressions it starts with less, down to leastWork.
	baseWork     = 60_000_000
	leastWork    = 20_000_000
	smallProgram = 60_000
	largeProgram = 150_000
	workPerExpr  = 200
	// What the entries call by name must all be walked. From manyReached
	// expressions of that to mostReached, the start falls to briefWork, which
	// leaves only the programs that pay their way.
	manyReached = 50_000
	mostReached = 100_000
	briefWork   = 2_000_000

	// A function gets a walk of its own for each input until it has had
	// freeContexts and they have cost contextWork, or it has had maxContexts.
	freeContexts    = 8
	contextWork     = 600_000
	cycleWork       = 500_000
	argumentsFactor = 4
	maxContexts     = 2000

	costlyWork = 150_000

	pollInterval = 1 << 18
)

type budget struct {
	scale    int64
	steps    int64
	limit    int64
	nextPoll int64
	spent    bool   // or the analysis was cancelled
	restart  *frame // unwind to this frame, and make its call again
}

func newBudget(program *syntax.Program, options Options) budget {
	scale := int64(min(max(options.Budget, 1), 1_000_000))
	return budget{scale: scale, limit: scale * min(baseWork, max(baseWork*smallProgram/int64(program.ExprCount+1), leastWork))}
}

// expect shortens the attempt if the entries lead to much code.
func (w *walker) expect(entries []*syntax.Function) {
	size, seen := int64(0), make([]bool, len(w.program.Functions))
	for list := slices.Clone(entries); len(list) > 0; list = list[1:] {
		if f := list[0]; f != nil && f.Body != nil && !seen[f.ID] {
			seen[f.ID] = true
			size += int64(w.byFunction[f.ID].size)
			for _, call := range w.byFunction[f.ID].calls {
				list = append(list, call.Callee())
			}
		}
	}
	start := max(baseWork*(mostReached-size)/(mostReached-manyReached), briefWork)
	w.budget.limit = min(w.budget.limit, w.budget.scale*start)
}

func (w *walker) work() int64 { return 16*w.budget.steps + w.sets.Work() }

// mustStop reports whether the walk is being abandoned. Every call then ends
// its path, so the stack unwinds by itself.
func (w *walker) mustStop() bool {
	b := &w.budget
	if work := w.work(); work >= b.nextPoll {
		b.nextPoll = work + pollInterval
		b.spent = b.spent || w.ctx.Err() != nil || w.floor == nil && work > b.limit
		if w.options.Progress != nil {
			w.options.Progress(w.log.visits, len(w.program.Functions))
		}
	}
	return b.spent || b.restart != nil
}

// wasCostly reports whether a walk of f took too long to repeat for a caller that never runs.
func (w *walker) wasCostly(f *syntax.Function) bool {
	p := w.procedures[f.ID]
	return p != nil && p.contexts > 0 && p.work/int64(p.contexts) > costlyWork*w.budget.scale
}

func (w *walker) hasSpentContexts(p *procedure, factor int64) bool {
	contexts, scale := int64(p.contexts), factor*w.budget.scale
	return w.switches.JoinContexts || contexts >= maxContexts*scale ||
		contexts >= freeContexts*scale && p.work >= contextWork*scale || p.component != nil && p.work >= cycleWork*scale
}
