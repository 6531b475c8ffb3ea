package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An unrolling decides how many turns of one loop are followed exactly.
type unrolling struct {
	run        *run
	startWork  int
	iterations int
	guessed    int // turns that were taken on a guess
}

// another reports whether to follow one more turn, after one that was a guess or not.
func (p *unrolling) another(guessed bool) bool {
	p.iterations++
	if guessed {
		p.guessed++
	}
	limits := &p.run.limits
	spent := p.run.work - p.startWork
	switch {
	case p.run.overBudget():
		return false
	case p.guessed == 0:
		return spent < limits.loopWork || p.iterations < limits.iterations && spent < 4*limits.loopWork
	default:
		return p.guessed < limits.iterations && (spent < 4*limits.loopWork || p.run.frame == p.run.root && p.run.active.loopDepth <= 1)
	}
}

// loop follows the first turns of a loop exactly. Then it forgets what the
// loop changes, and follows one turn more that stands for all the others.
func (r *run) loop(s *syntax.Stmt, states []*state) []*state {
	outerBreak, outerContinue := r.active.breakTo, r.active.continueTo
	r.active.breakTo, r.active.continueTo = s, s
	r.active.loopDepth++
	p := unrolling{run: r, startWork: r.work}
	if s.Kind != syntax.DoWhile {
		states = r.testLoop(s, 0, states)
	}
	for again := true; again; {
		before := r.decisions
		states = r.iterate(s, states)
		if s.Expr != nil && s.Expr.Kind != syntax.Constant && r.limits.exhaustive {
			before = r.decisions
		}
		states = r.testLoop(s, p.iterations+1, states)
		again = len(states) > 0 && p.another(r.decisions > before)
	}
	if len(states) > 0 {
		r.laterIterations(s, p.iterations, states)
	}
	r.active.breakTo, r.active.continueTo = outerBreak, outerContinue
	r.active.loopDepth--
	return r.pruner.join(nil, r.arrivals(breaking, s))
}

// testLoop returns the states in which the loop goes on, and sends the others out of it.
func (r *run) testLoop(s *syntax.Stmt, iteration int, states []*state) []*state {
	if s.Expr == nil {
		return states
	}
	r.stmt = s
	yes, no := r.branch(s.Expr, trace.Control{Stmt: s, Extent: s.Expanded, Iteration: iteration}, states)
	r.stmt = s
	r.jump(breaking, s, no...)
	return yes
}

func (r *run) iterate(s *syntax.Stmt, states []*state) []*state {
	r.work++
	states = r.exec(s.Body, states)
	states = r.pruner.join(states, r.arrivals(continuing, s))
	if s.Post != nil {
		states = r.perform(s.Post, states)
	}
	return states
}

// laterIterations stands for the turns of a loop that are not followed exactly. The
// states have passed its condition.
func (r *run) laterIterations(s *syntax.Stmt, iteration int, states []*state) {
	states = r.widen(s, states)
	states = r.testLoop(s, iteration+1, states)
	if !r.limits.exhaustive {
		states = r.pruner.keep(states, max(r.width()/(2*r.active.loopDepth), 1))
	}
	r.testLoop(s, iteration+2, r.iterate(s, states))
}

// widen forgets what running s again may change.
func (r *run) widen(s *syntax.Stmt, states []*state) []*state {
	effects := r.worker.effectsOf(s)
	for _, st := range states {
		r.work += len(effects.Locals)
		for _, v := range effects.Locals {
			slot := st.slot(r.slotOf(v))
			old := *slot
			st.escape(old)
			*slot = r.memory.unknownOf(st, v.Type, trace.FromForgotten)
			if !v.Type.IsPointer() && effects.OnlyGrows(v) && old.base != unset {
				st.assume(slot.base, syntax.GreaterEqual, st.bounds(old).Low)
			}
		}
		st.forget(&effects.Writes, true)
		st.havocs.depth = r.frame.Depth
	}
	return states
}

func (w *worker) effectsOf(s *syntax.Stmt) *survey.Effects {
	effects := w.effects[s]
	if effects == nil {
		effects = w.program.Effects(s)
		w.effects[s] = effects
	}
	return effects
}

// sequence runs the statements of a block, again while a goto leads back into them.
func (r *run) sequence(block *syntax.Stmt, list []*syntax.Stmt, states []*state) []*state {
	var done []*state
	p := unrolling{run: r, startWork: r.work}
	for widened := false; ; states = nil {
		before := r.decisions
		for _, s := range list {
			states = r.exec(s, states)
		}
		done = r.pruner.join(done, states)
		if len(r.active.jumps) == 0 || !slices.ContainsFunc(list, r.awaited) {
			return done
		}
		leadsBack := func(j jump) bool { return j.kind == toLabel && r.frame.Function.Encloses(block, j.target) }
		if widened || r.exhausted() {
			r.active.jumps = slices.DeleteFunc(r.active.jumps, leadsBack)
			return done
		}
		r.work += len(list)
		widened = !p.another(r.decisions > before)
		for _, j := range r.active.jumps {
			if widened && leadsBack(j) {
				r.widen(block, []*state{j.state})
			}
		}
	}
}
