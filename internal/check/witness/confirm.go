package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/triage"
)

// recheck runs the task again with a greater budget, if it dropped states.
// Those may have been the harmless paths that show what a candidate depends on.
// It returns the judgements that the closer look does not overturn.
func (p *plan) recheck(w *worker, first *run, credible []*triage.Judgement) []*triage.Judgement {
	if len(credible) == 0 || len(credible) > maxConfirmed || !first.incomplete && !first.skippedCode {
		return credible
	}
	t := first.task
	t.limits = p.localLimits(t.function, recheckScale)
	t.limits.depth += len(t.below)
	for _, f := range t.below {
		t.limits.work += f.Size * workPerNode * recheckScale * p.budget
	}
	for _, j := range credible {
		for _, f := range j.Functions() {
			if !slices.Contains(t.focus, f) {
				t.focus = append(t.focus, f)
				t.limits.work += f.Size * workPerNode * recheckScale * p.budget
			}
		}
	}
	second := w.start(t)
	believed := second.credible()
	var kept []*triage.Judgement
	for _, j := range credible {
		same := j.IsSameUse
		if i := slices.IndexFunc(believed, func(other *triage.Judgement) bool { return same(other.Candidate) }); i >= 0 {
			kept = append(kept, believed[i])
		} else if second.incomplete && (j.Mixed || !j.AboutValue() || !slices.ContainsFunc(second.checker.candidates, same)) {
			kept = append(kept, j)
		}
	}
	return kept
}

// callersAllow reports whether the defect can happen when the task's function
// is called as the program calls it. When in doubt, it can.
func (p *plan) callersAllow(w *worker, t task, j *triage.Judgement) bool {
	if j.IsContradiction() {
		return true
	}
	runs := maxCallerRuns
	return p.survives(w, j.Candidate, []*survey.Function{t.function}, &runs)
}

// survives looks for the candidate again from each caller of the last function in the chain.
func (p *plan) survives(w *worker, c *trace.Candidate, chain []*survey.Function, runs *int) bool {
	top := chain[len(chain)-1]
	if !c.Path.IsDoubtful() || p.isEntry(top) || len(chain) > maxCallerDepth {
		return true
	}
	tried := false
	for _, caller := range top.Callers {
		if slices.Contains(chain, caller) {
			if len(chain) == 1 {
				return true
			}
			continue
		}
		if *runs--; *runs < 0 {
			return true
		}
		tried = true
		r := w.start(p.callerTask(caller, chain, c))
		if r.task.allOrNothing && r.incomplete {
			return true
		}
		again := r.weakest(c)
		if again != nil && p.survives(w, again, append(slices.Clip(chain), caller), runs) {
			return true
		}
		if again == nil && !r.rulesOut(chain[0]) {
			return true
		}
	}
	return !tried
}

func (p *plan) callerTask(caller *survey.Function, chain []*survey.Function, c *trace.Candidate) task {
	t := p.task(caller)
	t.focus = append(c.Functions(), chain...)
	for _, f := range t.focus {
		t.limits.work += f.Size * workPerNode * p.budget
	}
	t.limits.depth += len(chain)
	if p.size <= smallProgram {
		t.limits = p.exhaustiveLimits(8)
	} else {
		// Only a run that drops nothing rules a defect out, and those from further up have more to do.
		t.allOrNothing = true
	}
	return t
}

// weakest returns the run's candidate for the same use as c that rests on the least doubt, or nil.
func (r *run) weakest(c *trace.Candidate) *trace.Candidate {
	var best *trace.Candidate
	for _, other := range r.checker.candidates {
		if other.Pointer == c.Pointer && other.Rule == c.Rule && (best == nil || !other.Path.IsDoubtful()) {
			best = other
		}
	}
	return best
}

// rulesOut reports whether a run that found no defect in f is evidence that there is none.
func (r *run) rulesOut(f *survey.Function) bool {
	return !r.skippedFocus && !r.incomplete && slices.Contains(r.entered, f)
}

// credible returns a credible candidate for each defect that has one, in the order found.
func (r *run) credible() []*triage.Judgement {
	type key struct {
		site
		trace.Identity
	}
	var credible []*triage.Judgement
	harmless, found := r.harmlessPaths(), map[key]bool{}
	for _, c := range r.checker.candidates {
		if !r.limits.exhaustive && isForNearerRun(c) {
			continue
		}
		at := site{c.Pointer, c.Frame.Context}
		if k := (key{at, c.Identity()}); !found[k] {
			if j := triage.Judge(c, triage.Evidence{Program: r.program, EffectsOf: r.worker.effectsOf, Harmless: harmless[at], Incomplete: r.incomplete}); j.IsCredible() && (j.Rule != finding.UncheckedAlloc || r.limits.allocations) {
				credible, found[k] = append(credible, j), true
			}
		}
	}
	return credible
}

// isForNearerRun reports whether the defect lies so deep in calls that a run which starts nearer, and has more to spend on it, will see it.
// That is not sure of a local, unless its own function stores its address.
func isForNearerRun(c *trace.Candidate) bool {
	return c.Scope().Depth > 1 && (c.Target.Storage != trace.Stack || c.Rule == finding.DanglingEscape && c.Origin.Frame == c.Frame)
}

// harmlessPaths returns, for each site that has a candidate, some paths on which it is no defect.
func (r *run) harmlessPaths() map[site][]*trace.Decision {
	const enough = 64
	paths := map[site][]*trace.Decision{}
	if len(r.checker.candidates) == 0 {
		return nil
	}
	for _, s := range r.checker.safeUses {
		if !s.vague && r.checker.candidateCounts[s.site] > 0 && len(paths[s.site]) < enough {
			paths[s.site] = append(paths[s.site], s.path)
		}
	}
	return paths
}
