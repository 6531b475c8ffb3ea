package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

type jumpKind uint8

const (
	toLabel jumpKind = iota // a label, a case or a default
	breaking
	continuing
	returning
)

// A jump is a state that waits for the walk to get to its target.
type jump struct {
	kind   jumpKind
	target *syntax.Stmt
	from   *syntax.Stmt
	state  *state
}

// takeJumps returns an empty list, in the room of an earlier frame's.
func (w *worker) takeJumps() (jumps []jump) {
	if last := len(w.spareJumps) - 1; last >= 0 {
		jumps, w.spareJumps = w.spareJumps[last], w.spareJumps[:last]
	}
	return jumps
}

func (r *run) jump(kind jumpKind, target *syntax.Stmt, states ...*state) {
	for _, st := range states {
		r.active.jumps = append(r.active.jumps, jump{kind, target, r.stmt, st})
	}
}

// arrivals returns the states that jumped to target.
func (r *run) arrivals(kind jumpKind, target *syntax.Stmt) []*state {
	var states []*state
	r.work += len(r.active.jumps) / 16
	jumps, kept := r.active.jumps, 0
	for i := range jumps {
		if j := &jumps[i]; j.kind == kind && j.target == target {
			states = append(states, j.state)
		} else if kept++; len(states) > 0 {
			jumps[kept-1] = *j
		}
	}
	r.active.jumps = jumps[:kept]
	return states
}

// awaited reports whether a state waits at a label in s.
func (r *run) awaited(s *syntax.Stmt) bool {
	if !r.frame.Function.HasLabel(s) {
		return false
	}
	return slices.ContainsFunc(r.active.jumps, func(j jump) bool {
		return j.kind == toLabel && r.frame.Function.Encloses(s, j.target)
	})
}

// exec runs a statement in each state, and returns the states that complete it.
func (r *run) exec(s *syntax.Stmt, states []*state) []*state {
	if s == nil {
		return states
	}
	if len(states) == 0 && !r.awaited(s) || r.exhausted() {
		return nil
	}
	r.stmt = s
	switch s.Kind {
	case syntax.ExprStmt:
		return r.perform(s.Expr, states)
	case syntax.Declare:
		return r.declaration(s, states)
	case syntax.Block:
		return r.leaveScope(s, r.sequence(s, s.List, states))
	case syntax.If:
		return r.ifStmt(s, states, false)
	case syntax.While, syntax.DoWhile, syntax.For:
		return r.leaveScope(s, r.loop(s, r.exec(s.Init, states)))
	case syntax.Switch:
		return r.switchStmt(s, states)
	case syntax.Case, syntax.Default, syntax.Labeled:
		return r.exec(s.Body, r.pruner.join(states, r.arrivals(toLabel, s)))
	case syntax.Goto:
		r.gotoStmt(s, states)
	case syntax.Break:
		r.jump(breaking, r.active.breakTo, states...)
	case syntax.Continue:
		r.jump(continuing, r.active.continueTo, states...)
	case syntax.Return:
		r.returnStmt(s, states)
	case syntax.Asm:
		return r.asmStmt(s, states)
	default:
		return states
	}
	return nil
}

func (r *run) declaration(s *syntax.Stmt, states []*state) []*state {
	for _, length := range s.Exprs {
		states = r.perform(length, states)
	}
	for _, v := range s.Vars {
		if v.Storage == syntax.Static {
			continue
		}
		if v.Init != nil {
			states = r.resolve(v.Init, states)
		}
		r.stmt = s
		for _, st := range states {
			r.declare(st, v)
		}
		states = living(states)
	}
	return states
}

func (r *run) ifStmt(s *syntax.Stmt, states []*state, chained bool) []*state {
	yes, no := r.branch(s.Expr, trace.Control{Stmt: s, Extent: s.Expanded, Chained: chained}, states)
	yes = r.arm(s, s.Body, yes)
	if s.Else != nil && s.Else.Kind == syntax.If {
		return r.pruner.join(yes, r.ifStmt(s.Else, no, true))
	}
	return r.pruner.join(yes, r.arm(s, s.Else, no))
}

// arm runs a branch of an if, which ends its compound literals even without braces.
func (r *run) arm(of, s *syntax.Stmt, states []*state) []*state {
	states = r.exec(s, states)
	if last := survey.LastStmt(s); len(states) > 0 && r.reportsError(of, s, last) {
		for _, st := range states {
			r.assumeReturn(st, last.Expr).Control = &trace.Control{Stmt: of, Extent: s.Expanded}
		}
	}
	if s != nil && s.Kind == syntax.ExprStmt {
		return r.leaveScope(s, states)
	}
	return states
}

// reportsError reports whether a branch of an if is a failed assertion, or ends in a call that may not return.
func (r *run) reportsError(of, branch, last *syntax.Stmt) bool {
	if last == nil || last.Kind != syntax.ExprStmt {
		return false
	}
	isByMacro := !survey.IsSpelled(of)
	return isByMacro && survey.IsAssertion(of, branch) || r.mayNotReturn(last.Expr, isByMacro)
}

func (r *run) gotoStmt(s *syntax.Stmt, states []*state) {
	if s.Expr == nil {
		for _, st := range states {
			st.jumps = r.steps.Put(trace.Step{Moment: r.now(s.Expanded), Kind: trace.Jumped, Span: s.Span, Prev: st.jumps})
		}
		r.jump(toLabel, r.frame.Function.Labels[s.Label], states...)
		return
	}
	labels := r.frame.Function.Computed
	for _, st := range r.pruner.keep(r.perform(s.Expr, states), 2) {
		if r.active.computedJumps >= maxComputedJumps {
			r.incomplete = true
			return
		}
		r.active.computedJumps += len(labels)
		r.mayJump(st, s.Expr, labels)
	}
}

// mayJump sends a copy of st to each label.
func (r *run) mayJump(st *state, why *syntax.Expr, labels []string) {
	for _, label := range labels {
		twin := r.memory.split(st)
		if why != nil {
			r.decide(twin, trace.MatchedCase, why, trace.FromUnmodelled)
		}
		r.jump(toLabel, r.frame.Function.Labels[label], twin)
	}
}

func (r *run) asmStmt(s *syntax.Stmt, states []*state) []*state {
	for _, operand := range slices.Concat(s.Exprs, s.Outputs) {
		states = r.resolve(operand, states)
	}
	for _, st := range states {
		for _, input := range s.Exprs {
			st.escape(r.value(st, input))
		}
		for _, output := range s.Outputs {
			r.havocLvalue(st, output)
		}
		if s.ClobbersMemory {
			r.skipUnreadable(st, nil)
		}
		r.mayJump(st, nil, s.Labels)
	}
	return living(states)
}

func (r *run) returnStmt(s *syntax.Stmt, states []*state) {
	if s.Expr != nil {
		states = r.resolve(s.Expr, states)
	}
	for _, st := range states {
		var v value
		if e := s.Expr; e != nil {
			v = r.withStep(r.value(st, e), trace.Returned, e)
			if e.Type.IsAggregate() {
				copied := r.memory.newObject(st, object{kind: trace.Temporary, frame: r.frame})
				r.memory.copyBytes(st, copied, v, e.Type.Size, e.Type, nil)
				v = copied
			}
		}
		st.push(r.frame.Call, v)
	}
	r.stmt = s
	r.jump(returning, nil, living(states)...)
}

func (r *run) switchStmt(s *syntax.Stmt, states []*state) []*state {
	f := r.frame
	outerControl, outerBreak := r.active.control, r.active.breakTo
	r.active.control = &trace.Control{Stmt: s, Extent: s.Expanded}
	states = r.resolve(s.Expr, states)
	if len(f.Function.Cases[s]) > manyCases && !r.limits.exhaustive {
		states = r.pruner.keep(states, (r.width()+1)/2)
	}
	for _, st := range states {
		if v := r.tested(st, s.Expr); !st.dead {
			r.dispatch(st, s, v)
		}
	}
	r.active.control, r.active.breakTo = outerControl, s
	states = r.exec(s.Body, nil)
	r.active.breakTo = outerBreak
	return r.pruner.join(states, r.arrivals(breaking, s))
}

// dispatch sends st to each label of the switch that v may select.
func (r *run) dispatch(st *state, s *syntax.Stmt, v value) {
	behind := st.guessBehind(v)
	if v = st.asConstant(v); !v.isConstant() && (!v.isSymbolic() || v.index != 0) {
		v = r.memory.unknownOf(st, s.Expr.Type, trace.FromUnmodelled)
	}
	kind, fallback, guessed := breaking, s, false
	labels := r.frame.Function.Cases[s]
	r.work += len(labels) / 4
	for _, label := range labels {
		bounds, selected := st.bounds(v), interval.Of(interval.Clamp(label.Low), interval.Clamp(max(label.Low, label.High)))
		switch {
		case label.Kind == syntax.Default:
			kind, fallback = toLabel, label
		case bounds.Within(selected):
			if guessed {
				r.decide(st, trace.MatchedCase, s.Expr, st.sourceOf(v)).Span = label.Span
			} else if behind.Doubtful() && r.frame != r.root {
				r.imply(st, trace.MatchedCase, s.Expr, behind).Span = label.Span
			}
			r.jump(toLabel, label, st)
			return
		case bounds.High < selected.Low || bounds.Low > selected.High:
		case selected.Low < selected.High || st.number(v.base).allows(syntax.Equal, selected.Low-v.offset):
			guessed = true
			twin := r.memory.split(st)
			r.decide(twin, trace.MatchedCase, s.Expr, st.sourceOf(v)).Span = label.Span
			twin.bound(v, syntax.Equal, selected)
			st.bound(v, syntax.NotEqual, selected)
			r.jump(toLabel, label, twin)
		}
	}
	if guessed {
		r.decide(st, trace.MatchedNoCase, s.Expr, st.sourceOf(v))
	} else if behind.Doubtful() && r.frame != r.root {
		r.imply(st, trace.MatchedNoCase, s.Expr, behind)
	}
	r.jump(kind, fallback, st)
}
