package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A priority says how likely following a call is to show a defect.
type priority uint8

const (
	noPriority   priority = iota
	lowPriority           // it gets a null, which is often allowed
	highPriority          // it gets, or reads, a pointer that it surely must not use
)

// toFollow moves the calls that are worth following to the front, and counts them.
func (r *run) toFollow(e *syntax.Expr, callee *survey.Function, calls []invocation) int {
	if len(calls) == 0 || !callee.HasCode() {
		return 0
	}
	isTiny := callee.Size <= tinyFunction && !callee.Type.Variadic
	if isTiny && callee.Type.Elem.Kind == syntax.IntegerType && r.active.control != nil && !callee.CallsCode() {
		// It is a condition by another name, and to guess at it could contradict the path at any depth.
		return len(calls)
	}
	if r.frame.Depth >= r.limits.depth || r.recursions(callee) >= r.limits.recursion {
		return 0
	}
	isAccessor := isTiny && r.frame == r.root
	if isAccessor || r.limits.exhaustive && !r.overBudget() || slices.Contains(r.task.focus, callee) || r.isRefined(e, callee) {
		return len(calls)
	}
	if r.overBudget() || callee.Stops() || r.calleeWork > r.limits.work/calleeShare {
		return 0
	}
	left := r.limits.callWork * callBudgets
	if r.frame != r.root {
		left = r.callDeadline - r.work
	}
	allowance := r.limits.callWork
	relevant := r.bearsOnCaller(e, callee, calls[0])
	interesting := relevant && (callee.FreeDistance <= 3 || callee.MakesNull || callee.LeaksLocal)
	if interesting {
		allowance *= 4
	} else if !relevant && !callee.MayExit && r.isDiscarded(e) {
		allowance = 0
	}
	affordable := min(allowance, left) / callee.Size
	if affordable >= len(calls) {
		return len(calls)
	}
	urgent, best := r.rank(e, callee, calls)
	switch {
	case urgent > 0 && callee.Size <= left:
		return min(urgent, max(left/(2*callee.Size), 1))
	case best == highPriority && r.frame == r.root && r.forcedCalls < maxForcedCalls:
		r.forcedCalls++
		r.limits.work += callee.Size * workPerNode / 4
		return 1
	case interesting:
		return max(affordable, 0)
	default:
		return 0
	}
}

// isDiscarded reports whether nothing looks at the result of the call.
func (r *run) isDiscarded(e *syntax.Expr) bool {
	return e.Type.Kind == syntax.VoidType || r.stmt.Kind == syntax.ExprStmt && r.stmt.Expr.WithoutCasts() == e
}

// bearsOnCaller reports whether the call may make, change, keep or free a pointer that the functions in hand know of.
// Any other, such as one that logs, would only fill the run with paths that differ in nothing that matters.
func (r *run) bearsOnCaller(e *syntax.Expr, callee *survey.Function, call invocation) bool {
	if (e.Type.IsPointer() || e.Type.IsAggregate()) && !r.isDiscarded(e) {
		return true
	}
	for i, v := range call.args {
		t, o := e.Args[i].Type, call.st.object(v.base)
		switch {
		case t.IsAggregate(), v.isFunction():
			return true
		case !t.IsPointer(), !v.isSymbolic(), o != nil && o.kind == trace.Literal:
		case callee.May(survey.Frees, i), callee.May(survey.Keeps, i):
			return true
		case o != nil && o.kind != trace.External && t.Elem.Kind != syntax.IntegerType:
			return true
		}
	}
	for f := r.frame; f != nil; f = f.Parent {
		if reads := &f.Function.OwnReads; reads.Shared(&callee.Writes) != 0 || reads.Shared(&callee.Released) != 0 {
			return true
		}
	}
	return false
}

func (r *run) recursions(callee *survey.Function) int {
	count := 0
	for f := r.frame; f != nil; f = f.Parent {
		if f.Function == callee {
			count++
		}
	}
	return count
}

// rank moves the calls that have priority to the front, the best first.
func (r *run) rank(e *syntax.Expr, callee *survey.Function, calls []invocation) (urgent int, best priority) {
	for i, call := range calls {
		p := r.priorityOf(e, callee, call)
		if p == noPriority {
			continue
		}
		calls[urgent], calls[i] = calls[i], calls[urgent]
		if p > best {
			best, calls[0], calls[urgent] = p, calls[urgent], calls[0]
		}
		urgent++
	}
	return urgent, best
}

func (r *run) priorityOf(e *syntax.Expr, callee *survey.Function, call invocation) priority {
	st, best := call.st, noPriority
	for _, name := range st.badPointers {
		if callee.Reads.Has(name) {
			best = lowPriority
			if callee.Globals.Has(name) {
				return highPriority
			}
		}
	}
	for i, v := range call.args {
		o := st.object(v.base)
		switch {
		case v.base == unset && v.history != nil, st.hasEnded(v):
			return highPriority
		case st.isBad(v):
			best = lowPriority
		case o == nil || o.kind == trace.External || o.kind == trace.Literal:
		case o.kind != trace.Heap && callee.FreeDistance <= 2, r.leadsToBad(st, v, e.Args[i].Type.Elem):
			best = lowPriority
		}
	}
	return best
}

// leadsToBad reports whether v points to a local that holds a pointer that must not be used.
func (r *run) leadsToBad(st *state, v value, pointee *syntax.Type) bool {
	o := st.object(v.base)
	if o.kind != trace.Stack {
		return false
	}
	if pointee != nil && pointee.IsPointer() {
		held, _, known := r.memory.recall(st, v, pointee, survey.PointeeKey(pointee))
		return known && st.isBad(held)
	}
	return slices.ContainsFunc(o.cells, func(c cell) bool { return c.kind == written && st.isBad(c.value) })
}

// isRefined reports whether a call is on the way to what a hint is about.
func (r *run) isRefined(e *syntax.Expr, callee *survey.Function) bool {
	return len(r.task.refined) > 0 && (slices.Contains(r.task.refined, e) || r.frame.Refined && slices.Contains(r.task.below, callee))
}
