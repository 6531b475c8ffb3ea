package witness

import (
	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A loan is a pointer into one of the function's own blocks, which it stores where only its caller reads it.
// If the function then frees the block on every path, the caller has nothing but a dead pointer.
type loan struct {
	address value
	store   *syntax.Expr
	prev    *loan
}

// noteLoan looks at an assignment of the run's own function.
func (k *checker) noteLoan(st *state, e *syntax.Expr, to place, v value) {
	if k.frame != k.root || !e.Type.IsPointer() || !st.isHeap(v) || st.hasEnded(v) || st.object(to.address.base) == nil {
		return
	}
	// A whole block in a member may be scratch space for a callee.
	if survey.IsOutput(e.X) || e.X.Kind == syntax.Arrow && (v.offset != 0 || v.index != 0) && !k.root.Function.DeepReads.Has(k.program.Key(e.X).Name) {
		st.loans = &loan{to.address, e, st.loans}
	}
}

// checkLoans reports the loans whose block has been freed, as the function returns.
func (k *checker) checkLoans(st *state, from *syntax.Stmt) {
	for l := st.loans; l != nil; l = l.prev {
		holder := st.object(l.address.base)
		v, _, known := k.memory.recall(st, l.address, l.store.Type, k.program.Key(l.store.X))
		if !known || !k.isFreed(st, v) || holder.kind != trace.External || holder.end != nil {
			k.noteSafeUse(st, l.store.X)
		} else if end := st.object(v.base).end; end.Frame == k.root || end.Frame.Parent == k.root {
			k.witnessAtExit(st, finding.UseAfterFree, trace.Use{Pointer: l.store.X, How: trace.LeftBehind}, v, end, from)
		}
	}
}
