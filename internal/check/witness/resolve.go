package witness

import (
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// resolve runs the parts of e that may split a path, and leaves their values
// in each state. After that, value can finish e in one state at a time. C does
// not order operands, so running these parts first is one of the valid orders.
func (r *run) resolve(e *syntax.Expr, states []*state) []*state {
	if len(states) == 0 || !r.program.Splits(e) {
		return states
	}
	switch {
	case semantics.IsTest(e):
		yes, no := r.branch(e, trace.Control{Extent: e.Expanded}, states)
		return r.pruner.join(yielding(e, constant(1), yes), yielding(e, constant(0), no))
	case e.Kind == syntax.Conditional:
		return r.conditional(e, states)
	case e.Kind == syntax.Comma:
		return r.evaluateAs(e, e.Y, r.perform(e.X, states))
	case e.Kind == syntax.StatementExpr:
		return r.statementExpr(e, states)
	}
	for operand := range semantics.Operands(e) {
		states = r.resolve(operand, states)
	}
	switch {
	case e.Kind == syntax.Call:
		return r.call(e, states)
	case r.limits.exhaustive && survey.IsChoice(e):
		return r.choose(e, states)
	default:
		return states
	}
}

// choose splits each state whose input picks the element e, into one for each element.
func (r *run) choose(e *syntax.Expr, states []*state) []*state {
	var chosen []*state
	index := e.Y.WithoutCasts()
	for _, st := range states {
		i := st.asConstant(r.value(st, index))
		if !i.isSymbolic() || st.sourceOf(i).Doubtful() {
			chosen = append(chosen, st)
			continue
		}
		for n := range e.X.X.Type.Len {
			if st.number(i.base).allows(syntax.Equal, n-i.offset) {
				twin := r.memory.split(st)
				twin.assume(i.base, syntax.Equal, n-i.offset)
				r.decide(twin, trace.ChoseElement, index, trace.FromInput).Element = n
				chosen = append(chosen, twin)
			}
		}
	}
	return r.pruner.join(chosen, nil)
}

// yielding makes v the value of e in each state.
func yielding(e *syntax.Expr, v value, states []*state) []*state {
	for _, st := range states {
		st.push(e, v)
	}
	return states
}

// evaluateAs makes the value of operand that of e.
func (r *run) evaluateAs(e, operand *syntax.Expr, states []*state) []*state {
	states = r.resolve(operand, states)
	for _, st := range states {
		st.push(e, r.value(st, operand))
	}
	return living(states)
}

// perform evaluates e for its effects.
func (r *run) perform(e *syntax.Expr, states []*state) []*state {
	states = r.resolve(e, states)
	for _, st := range states {
		r.value(st, e)
	}
	return living(states)
}

func (r *run) conditional(e *syntax.Expr, states []*state) []*state {
	if e.Y != nil {
		yes, no := r.branch(e.X, trace.Control{Choice: e, Extent: e.Expanded}, states)
		return r.pruner.join(r.evaluateAs(e, e.Y, yes), r.evaluateAs(e, e.Z, no))
	}
	var yes, no []*state
	for _, st := range r.resolve(e.X, states) {
		v := r.tested(st, e.X)
		if st.dead {
			continue
		}
		ifTrue, ifFalse := r.fork(st, comparison{e.X, syntax.NotEqual, v, constant(0), e.X.Type})
		if ifTrue != nil {
			ifTrue.push(e, v)
		}
		yes, no = appendState(yes, ifTrue), appendState(no, ifFalse)
	}
	return r.pruner.join(yes, r.evaluateAs(e, e.Z, no))
}

func (r *run) statementExpr(e *syntax.Expr, states []*state) []*state {
	outer, control := r.stmt, r.active.control
	r.active.control = nil
	list := e.Body.List
	if n := len(list); n > 0 && list[n-1].Kind == syntax.ExprStmt {
		states = r.evaluateAs(e, list[n-1].Expr, r.sequence(e.Body, list[:n-1], states))
	} else {
		states = yielding(e, value{}, r.sequence(e.Body, list, states))
	}
	states = r.leaveScope(e.Body, states)
	r.stmt, r.active.control = outer, control
	return states
}
