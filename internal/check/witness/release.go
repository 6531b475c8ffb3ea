package witness

import (
	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// release frees the block that v points to, in the call by.
func (k *checker) release(st *state, v value, u trace.Use, kind trace.StepKind, by *syntax.Expr) {
	if !v.isSymbolic() {
		switch {
		case v.base == unset:
			k.checkSet(st, v, u)
		case v.isFunction():
			k.witness(st, finding.InvalidFree, u, v, nil)
		default:
			k.noteSafeUse(st, u.Pointer)
		}
		return
	}
	k.noteHints(st, v, trace.Released)
	switch o := st.object(v.base); {
	case st.number(v.base).High == 0:
		k.noteSafeUse(st, u.Pointer)
	case o != nil && !o.isReleasable():
		k.witness(st, finding.InvalidFree, u, v, v.history.First())
	case o != nil && o.end != nil && (o.freedAgain || o.usedAfter && k.frame != o.end.Frame):
		// A destructor that is given a freed block uses it and then frees it, which is one defect.
		k.repeats = append(k.repeats, u.Pointer)
	case o != nil && o.end != nil:
		k.witness(st, finding.DoubleFree, u, v, o.end)
		st.edit(v.base).freedAgain = true
	case st.isInterior(v):
		k.witness(st, finding.InvalidFree, u, v, v.history.LastMove())
	default:
		k.noteSafeUse(st, u.Pointer)
		end := k.exprStep(kind, by, nil)
		end.Callee = u.Callee
		k.endBlock(st, v, u.Pointer.WithoutCasts(), end)
		// An array that has grown in turns that were passed over has moved, then or now.
		if former := (value{base: st.number(v.base).formerly}); kind == trace.Resized && former.isSymbolic() && !st.hasEnded(former) {
			k.endBlock(st, former, u.Pointer.WithoutCasts(), end)
		}
	}
}

func (k *checker) endBlock(st *state, v value, pointer *syntax.Expr, end *trace.Step) {
	o := st.edit(v.base)
	// The cells stay, so that a use after the free reads what a real run would.
	o.end = end
	st.marks.assign(k.frame.ContextAt(pointer.Expanded), true)
	if pointer.Field != nil || pointer.Var != nil && pointer.Var.Storage == syntax.Static {
		st.noteBadPointer(k.program.Key(pointer).Name)
	}
}

// isInterior reports whether there is evidence that v is not the start of its block.
func (st *state) isInterior(v value) bool {
	o := st.object(v.base)
	if o == nil || o.kind == trace.External {
		// A header may lie before an unknown pointer, but no block starts after one.
		isLater := v.index == 0 && v.offset > 0 || v.index > 0 && v.offset >= 0 && st.number(v.index).Low > 0
		return isLater && st.sourceOf(v) < trace.FromForgotten
	}
	if v.index == 0 {
		return v.offset != 0
	}
	x := st.number(v.index)
	return x.source == trace.FromInput && x.allows(syntax.NotEqual, -v.offset)
}

// isFreedBy reports whether a function that has no code, and a name that says "free", is likely to free v itself and not
// what it holds. It is if such code also made the block, as it has any handle, or if it takes any block at all, by a void pointer.
func (st *state) isFreedBy(v value, param *syntax.Type) bool {
	if o := st.object(v.base); !v.isSymbolic() || v.offset != 0 || v.index != 0 || o != nil && !o.isReleasable() {
		return false
	}
	return survey.AlwaysMeansBlock(param) || st.number(v.base).isResult && st.number(v.base).source == trace.FromOutside
}

// isFreed reports whether v points to a block that was freed, and not just moved.
func (k *checker) isFreed(st *state, v value) bool {
	return st.hasEnded(v) && st.object(v.base).end.Kind == trace.Freed
}
