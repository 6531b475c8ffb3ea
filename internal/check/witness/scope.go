package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// leaveScope ends the locals of a block or a for statement, in the states that
// complete it and in those that jump out of it. The locals of a function's body
// end with the frame, but their cleanup functions run here.
func (r *run) leaveScope(scope *syntax.Stmt, states []*state) []*state {
	f := r.frame
	locals := f.Function.Scoped[scope]
	for _, v := range slices.Backward(locals) {
		states = r.endLocal(v, scope, states)
		if v.Cleanup == nil {
			for _, j := range r.active.jumps {
				r.endVariable(j.state, v, scope)
			}
			continue
		}
		waiting := r.active.jumps
		r.active.jumps = nil
		for _, j := range waiting {
			if st := j.state; st.slots.Get(r.slotOf(v)).base == unset {
				r.active.jumps = append(r.active.jumps, j)
				continue
			}
			for _, j.state = range r.endLocal(v, scope, []*state{j.state}) {
				r.active.jumps = append(r.active.jumps, j)
			}
		}
	}
	return states
}

func (r *run) endLocal(v *syntax.Variable, scope *syntax.Stmt, states []*state) []*state {
	if v.Cleanup != nil {
		states = r.cleanUp(v, scope, states)
	}
	for _, st := range states {
		r.endVariable(st, v, scope)
	}
	return states
}

func (r *run) endVariable(st *state, v *syntax.Variable, scope *syntax.Stmt) {
	if address := st.slots.Get(r.slotOf(v)); address.base != unset && scope != r.frame.Function.Body {
		r.checker.checkBlockEnd(st, address.base, scope)
		r.endObject(st, address.base, trace.BlockEnded, scope)
		*st.slot(r.slotOf(v)) = value{}
	}
}

// madeUp is the ID of an expression that is not in the program.
const madeUp = -1

// cleanUp calls a variable's cleanup function, as if its name were a call.
func (r *run) cleanUp(v *syntax.Variable, scope *syntax.Stmt, states []*state) []*state {
	at := syntax.Extent{Start: scope.Expanded.End - 1, End: scope.Expanded.End}
	arg := &syntax.Expr{ID: madeUp, Kind: syntax.VariableRef, Var: v, Type: &syntax.Type{Kind: syntax.PointerType, Elem: v.Type}, Span: v.Span, Expanded: at}
	site := &syntax.Expr{ID: madeUp, Kind: syntax.Call, Type: v.Cleanup.Type.Elem, Span: v.Span, Expanded: at, ExprParts: &syntax.ExprParts{Args: []*syntax.Expr{arg}}}
	calls := make([]invocation, len(states))
	for i, st := range states {
		calls[i] = invocation{st, []value{r.variableAddress(st, v)}}
	}
	states = r.invoke(site, r.program.Function(v.Cleanup), calls)
	for _, st := range states {
		st.take(site)
	}
	return states
}

func (r *run) endObject(st *state, s symbol, kind trace.StepKind, at *syntax.Stmt) {
	o := st.edit(s)
	o.end = &trace.Step{Moment: r.now(at.Expanded), Kind: kind, Variable: o.variable, Expr: o.expr, Span: trace.ExitSpan(at)}
	o.cells = nil
	st.blockEnded = st.blockEnded || kind == trace.BlockEnded
	for d := st.escapingStores; d != nil; d = d.prev {
		if d.cell.value.base == s {
			st.noteBadPointer(d.cell.key.Name)
		}
	}
}

// leaveFrame ends the frame in one state, which left by the statement from.
func (r *run) leaveFrame(st *state, from *syntax.Stmt) {
	f := r.frame
	if f != r.root || !r.task.fromStart {
		r.checker.checkEscapes(st, from, r.checker.checkResult(st, from))
		r.checker.checkRetained(st, from)
		if f == r.root {
			r.checker.checkTransfers(st, from)
			r.checker.checkOwners(st, from)
			r.checker.checkLoans(st, from)
		}
	}
	if f == r.root && st.exitHandlers == nil {
		return
	}
	for _, locals := range [...][]*syntax.Variable{f.Function.Params, f.Function.Scoped[f.Function.Body]} {
		for _, v := range locals {
			if address := st.slots.Get(r.slotOf(v)); v.Addressed && address.base != unset {
				r.endObject(st, address.base, trace.FrameEnded, from)
			}
		}
	}
	for ; st.allocas != nil && st.allocas.frame == f; st.allocas = st.allocas.prev {
		r.endObject(st, st.allocas.object, trace.FrameEnded, from)
	}
	if f == r.root && r.task.fromStart {
		r.runExitHandlers(st)
	}
	st.slots.Truncate(r.active.base)
}
