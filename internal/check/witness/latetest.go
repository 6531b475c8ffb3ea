package witness

import (
	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A function that dereferences a pointer from elsewhere, and only then tests it for null, expects a null that it cannot survive.

// noteUntestedUse remembers the first dereference, in the run's own function, of a call's result or of an argument from another file.
func (k *checker) noteUntestedUse(st *state, v value, u trace.Use) {
	if k.frame != k.root || u.How == trace.HandedOn || u.Pointer.Span.Origin != syntax.Written {
		return
	}
	x := *st.number(v.base)
	isArgument := semantics.IsParameter(u.Pointer) && !k.root.Function.Static && x.source == trace.FromEntry
	if x.isResult || x.source == trace.FromAllocation || isArgument {
		x.firstUse = k.exprStep(trace.Used, u.Pointer, nil)
		x.firstUse.Callee = u.Callee
		st.setNumber(v.base, x)
	}
}

// checkLateTest reports the use of v if every way to the test leads through it, and the test is there to leave.
func (k *checker) checkLateTest(st *state, v value, test *syntax.Expr) {
	use, in := st.number(v.base).firstUse, k.active.control
	if k.frame != k.root || in == nil || in.Stmt == nil || in.Stmt.Kind != syntax.If || !survey.IsSpelled(in.Stmt) || !k.program.Leaves(in.Stmt.Body) {
		return
	}
	if !survey.FollowsDirectly(k.frame.Function.Body, use.Extent, in.Stmt) || st.jumps != nil && st.jumps.Clock > use.Clock {
		return
	}
	u := argument(use.Expr, trace.Dereferenced, use.Callee)
	if use.Callee != nil {
		u.How = trace.Required
	}
	k.witness(st, finding.NullDeref, u, v, k.exprStep(trace.TestedLate, test, nil))
}
