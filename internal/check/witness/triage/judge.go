// Package triage decides which paths to a defect are worth reporting, and puts them into words.
// It sees a path's trace and the survey of the program, and nothing of the search's states.
package triage

import (
	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Judgement weighs one candidate. credible.go says how.
type Judgement struct {
	*trace.Candidate
	program   *survey.Program
	effectsOf func(*syntax.Stmt) *survey.Effects
	// Mixed is set if another path used the same site without harm.
	Mixed bool
	// incomplete is set if the run dropped paths.
	incomplete bool
	// decisive is the decision without which there would be no defect, or nil.
	decisive *trace.Decision
	holders  []holder
}

// Evidence is what a run knows beside the candidate's own path.
type Evidence struct {
	Program    *survey.Program
	EffectsOf  func(*syntax.Stmt) *survey.Effects
	Harmless   []*trace.Decision // paths on which the same site is no defect
	Incomplete bool              // the run dropped paths
}

// Judge weighs a candidate.
func Judge(c *trace.Candidate, e Evidence) *Judgement {
	j := &Judgement{Candidate: c, program: e.Program, effectsOf: e.EffectsOf, Mixed: len(e.Harmless) > 0, incomplete: e.Incomplete}
	j.findHolders()
	for _, path := range e.Harmless {
		if d := c.Path.Divergence(path); d.Length() > j.decisive.Length() {
			j.decisive = d
		}
	}
	// With paths dropped, they may have parted at a decision that is beside the point.
	for d := range c.Recent {
		if j.causes(d) || j.skipsAssignment(d) {
			if j.incomplete || d.Length() > j.decisive.Length() {
				j.decisive = d
			}
			break
		}
	}
	if from := j.returnedBy(); j.Rule == finding.NullDeref && j.needsFailedAllocation() && (from == nil || !from.IsTestedElsewhere()) {
		recast := *c
		recast.Rule, j.Candidate = finding.UncheckedAlloc, &recast
	}
	return j
}

// IsCredible reports whether the candidate is worth reporting by default.
func (j *Judgement) IsCredible() bool { return j.objection() == none }

// isUnweighed reports whether d is a guess in a callee that the defect may depend on, though the paths that would tell were dropped.
func (j *Judgement) isUnweighed(d *trace.Decision) bool {
	return j.incomplete && j.decisive == nil && (j.mayHaveSet(d) || d.Source.Doubtful() && !d.FoundReal && j.isInCallOfOrigin(d))
}

// certainty is Must only if the defect rests on no guess. Input may still decide whether a run gets to the site.
func (j *Judgement) certainty() finding.Certainty {
	if j.Mixed || j.decisive != nil || j.Rule == finding.DoubleFree && j.How == trace.LeftBehind || j.How == trace.LeftToDestructor || j.Origin != nil && (j.Origin.Kind == trace.MayBeNull || j.Origin.Kind == trace.TestedLate || j.Origin.IsPresumed() || j.Rule == finding.UncheckedAlloc) {
		return finding.May
	}
	if j.hasDecision(j.restsOn) || j.hasDecision(j.isUnweighed) {
		return finding.May
	}
	return finding.Must
}

// OriginCall returns the function of the finished call that is to blame, or nil, and whether a guess in that call led to the defect.
func (j *Judgement) OriginCall() (callee *survey.Function, isGuessed bool) {
	scope := j.Scope()
	switch d := j.decisive; {
	case j.Origin != nil && j.Origin.Frame != scope:
		isGuessed = j.hasDecision(func(d *trace.Decision) bool { return j.isInCallOfOrigin(d) && j.causes(d) })
		return j.Origin.Frame.AncestorAt(scope.Depth + 1).Function, isGuessed
	case d != nil && j.mayHaveSet(d):
		return d.Frame.Function, true
	default:
		return nil, false
	}
}
