package staged

import (
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Which functions are walked in context is settled beforehand, as a compiler
// chooses what to inline. A budget that calls spent as they came would make
// each root depend on all the others.

// An inliner weighs each function with the cheap ones that it calls.
type inliner struct {
	*Plan
	worker  *Worker
	callers []int // by function, the calls that may be followed to it
	weights []int // by function, once it has been weighed
	state   []weighing
}

type weighing uint8

const (
	unweighed weighing = iota
	open
	reentered
	weighed
)

// findCheap sets p.cheap.
func (p *Plan) findCheap(m *Worker) {
	count := len(p.cheap)
	in := &inliner{Plan: p, worker: m, callers: make([]int, count), weights: make([]int, count), state: make([]weighing, count)}
	for _, o := range m.All() {
		for _, call := range o.Calls {
			for _, callee := range in.followable(call) {
				in.callers[callee.ID]++
			}
		}
	}
	// Starting from the entries, a recursion is cut where they enter it.
	for _, uncalled := range []bool{true, false} {
		for _, f := range m.Program.Functions {
			if f.Body != nil && (in.callers[f.ID] == 0) == uncalled {
				in.weigh(f)
			}
		}
	}
}

func (in *inliner) followable(call *syntax.Expr) []*syntax.Function {
	if callees := in.worker.Pre.Callees(call); len(callees) <= tuning.MaxFollowedCallees {
		return callees
	}
	return nil
}

// weigh returns the expressions that a call of f adds to the walk of its caller.
func (in *inliner) weigh(f *syntax.Function) int {
	switch in.state[f.ID] {
	case unweighed:
	case weighed:
		return in.weights[f.ID]
	default:
		in.state[f.ID] = reentered
		return 0
	}
	in.state[f.ID] = open
	o := in.worker.ByFunction[f.ID]
	weight := o.Size
	for _, call := range o.Calls {
		for _, callee := range in.followable(call) {
			if callee.Body != nil && in.worker.Models[callee.ID] == nil {
				weight = min(weight+in.weigh(callee), 1<<30)
			}
		}
	}
	scale, copies := in.worker.Budget.Scale, int64(max(in.callers[f.ID], min(in.callSites[f.ID], 2))-1)
	isCheap := int64(weight) <= tuning.TinyFunction*scale || int64(weight)*copies <= tuning.MostCopied*scale
	if in.cheap[f.ID] = isCheap && !in.pools[f.ID] && (in.state[f.ID] == open || in.cycles[f.ID] != nil); in.cheap[f.ID] {
		in.weights[f.ID] = weight
	}
	in.state[f.ID] = weighed
	return in.weights[f.ID]
}
