package witness

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// refining returns the task that follows the run's hints, if it has any that are worth it.
func (p *plan) refining(r *run) (task, bool) {
	t, hints := r.task, r.checker.hints
	if len(hints) == 0 || r.limits.exhaustive {
		return t, false
	}
	t.limits, t.route = p.refinementLimits(t.function), map[*syntax.Expr]trace.DecisionKind{}
	// That an argument is freed is the surest of the hints.
	slices.SortStableFunc(hints, func(a, b *hint) int { return cmp.Compare(min(a.kind, mayFreeMember), min(b.kind, mayFreeMember)) })
	taken := 0
	for ; len(hints) > 0 && taken < maxHints; hints = hints[1:] {
		chain, seen := hints[0].chain()
		// The memo must know that the outcome depends on them, whether or not they are followed.
		for _, f := range slices.Concat(chain, seen) {
			r.memory.indexOf(f.Function)
		}
		if !hints[0].isTooCostly(chain) {
			p.addHint(&t, hints[0], chain)
			taken++
		}
	}
	t.limits.depth += len(t.below)
	return t, taken > 0
}

// isTooCostly reports whether the chain leads through a huge function, other than a callee that may itself free.
func (l *hint) isTooCostly(chain []*survey.Function) bool {
	frees := l.kind == mayFreeArgument || l.kind == mayFreeMember
	return slices.ContainsFunc(chain, func(f *survey.Function) bool { return f.Size > hugeFunction && (!frees || f != l.callee) })
}

// addHint has the task follow the calls that lead to the hint's, that call, and the chain below it.
func (p *plan) addHint(t *task, l *hint, chain []*survey.Function) {
	for f := l.frame; f.Parent != nil; f = f.Parent {
		t.refined = append(t.refined, f.Call)
	}
	t.refined = append(t.refined, l.call)
	for d := l.path; d != nil; d = d.Prev {
		if _, isSet := t.route[d.Expr]; !isSet && d.Frame.Parent == nil && !d.IsOfLoop() {
			t.route[d.Expr] = d.Kind
		}
	}
	for _, f := range chain {
		if !slices.Contains(t.below, f) {
			t.below = append(t.below, f)
			t.limits.work += f.Size * refinedWorkPerNode * p.budget
		}
	}
}
