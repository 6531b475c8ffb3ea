package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An object that a function leaves to its caller must survive its destructor. So a member that a destructor
// frees must be left with a live block of its own.

// An ownerUse is a store into such a member, or a free of it, in the run's own function.
type ownerUse struct {
	address    value
	member     *syntax.Expr
	step       *trace.Step // Assigned, or ReadOut for a free
	destructor *survey.Function
	// isInUse is set if the struct had a state of its own before the function first touched the member.
	isInUse bool
	prev    *ownerUse
}

// noteOwner remembers the step if the place is a member that a destructor frees.
func (k *checker) noteOwner(st *state, at place, kind trace.StepKind, e *syntax.Expr) {
	if k.frame != k.root || at.slot != inMemory || !at.address.isSymbolic() {
		return
	}
	if destructor := k.program.Destructor(at.expr); destructor != nil && destructor != k.root.Function {
		isInUse := st.edit(at.address.base).isUpdated
		if earlier := st.owners.latest(at.address); earlier != nil {
			isInUse = earlier.isInUse
		}
		st.owners = &ownerUse{at.address, at.expr, k.exprStep(kind, e, nil), destructor, isInUse, st.owners}
	}
}

// checkOwners reports the members that a destructor could not free, as the function returns.
func (k *checker) checkOwners(st *state, from *syntax.Stmt) {
	result := st.results[len(st.results)-1].value
	for u := st.owners; u != nil; u = u.prev {
		holder := st.object(u.address.base)
		if holder == nil || !holder.isReleasable() || holder.end != nil || holder.mayEnd != nil || !holder.escaped && result.base != u.address.base || st.owners.latest(u.address) != u {
			continue
		}
		v, _, known := k.memory.recall(st, u.address, u.member.Type, k.program.Key(u.member))
		if !known || !v.isSymbolic() || st.number(v.base).High == 0 {
			continue
		}
		if rule, origin := k.faultOf(st, u, v, from); origin != nil {
			k.memory.indexOf(u.destructor.Function) // the trace has a note in it, which the memo must know
			k.witnessAtExit(st, rule, argument(u.member, trace.LeftToDestructor, u.destructor), v, origin, from)
		}
	}
}

// latest returns the last use of the member at that address, or nil.
func (u *ownerUse) latest(address value) *ownerUse {
	for u != nil && (u.address.base != address.base || u.address.offset != address.offset) {
		u = u.prev
	}
	return u
}

// faultOf returns what the destructor would do wrong with the member's pointer v, and the step that is to blame, or nil.
func (k *checker) faultOf(st *state, u *ownerUse, v value, exit *syntax.Stmt) (finding.Rule, *trace.Step) {
	holder, block := st.object(u.address.base), st.object(v.base)
	switch {
	case u.step.Kind == trace.ReadOut:
		// A constructor that fails is not followed by the destructor, and a function that frees on its main path is part of one.
		isInUse := u.isInUse || st.sourceOf(v) == trace.FromEntry && exit != survey.LastStmt(k.root.Function.Body)
		if st.hasEnded(v) && isInUse && k.isFailure(st) {
			return finding.DoubleFree, block.end
		}
	case block != nil && (block.kind == trace.Stack || block.end != nil):
		// The checks of escapes and transfers see those.
	case block != nil && !block.isReleasable() && u.destructor.MayFreeParameter(), st.isHeap(v) && u.step.Expr.Op == syntax.Add && st.isInterior(v):
		return finding.InvalidFree, u.step
	case k.hasSecondOwner(holder, u, v):
		return finding.DoubleFree, u.step
	}
	return "", nil
}

// isFailure reports whether the run's function is returning a constant after a guess, where it has other results too.
func (k *checker) isFailure(st *state) bool {
	results := k.root.Function.Result.Range
	return st.path != nil && k.root.Function.Type.Elem.Kind != syntax.VoidType && results.Low != results.High && st.results[len(st.results)-1].value.isConstant()
}

// hasSecondOwner reports whether the member was given the pointer of another member of its struct, which the same destructor frees.
func (k *checker) hasSecondOwner(holder *object, u *ownerUse, v value) bool {
	if u.step.Expr.Kind != syntax.Assign {
		return false
	}
	source := u.step.Expr.Y.WithoutCasts()
	return source.Field != u.member.Field && k.program.Destructor(source) == u.destructor && slices.ContainsFunc(holder.cells, func(c cell) bool {
		return c.value.base == v.base && c.offset != u.address.offset && c.key == k.program.Key(source)
	})
}
