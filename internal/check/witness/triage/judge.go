// Package triage decides which paths to a defect are worth reporting, and puts them into words.
// It sees a path's trace and the survey of the program, and nothing of the search's states.
package triage

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Judgement weighs one candidate. This file finds the guesses that it depends on, and credible.go decides.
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

// skipsAssignment reports whether d passed by a statement that assigns to a
// variable that held the candidate's pointer.
func (j *Judgement) skipsAssignment(d *trace.Decision) bool {
	c := j.Candidate
	if !c.AboutValue() || d.Control == nil || d.Control.Stmt == nil || d.Encloses(c.Moment) {
		return false
	}
	effects := j.effectsOf(d.Control.Stmt)
	for s := c.History; s != nil; s = s.Prev {
		if s.Frame != d.Frame || s.Clock > d.Clock || survey.Contains(d.Control.Extent, s.Extent) {
			continue
		}
		holder := s.Variable
		if s.Expr != nil && s.Expr.Kind == syntax.Assign {
			holder = s.Expr.X.Var
			if s.Expr.X.Field != nil && effects.Writes.Has(j.program.Key(s.Expr.X).Name) {
				return true
			}
		}
		if slices.Contains(effects.Locals, holder) {
			return true
		}
	}
	return false
}

// guards reports whether deciding d the other way might have kept the path from m.
func (j *Judgement) guards(d *trace.Decision, m trace.Moment) bool {
	if d.Clock > m.Clock {
		return false
	}
	if d.Kind == trace.AssumedReturn {
		return false
	}
	_, c, _ := d.SeenFrom(m)
	if c == nil || c.Stmt == nil || c.Stmt.Kind != syntax.If {
		return d.Encloses(m)
	}
	return d.Encloses(m) || j.program.Leaves(c.Stmt.Body) || j.program.Leaves(c.Stmt.Else)
}

// causes reports whether d led to the origin, but not as a guard that the use shares.
func (j *Judgement) causes(d *trace.Decision) bool {
	if j.Origin == nil || d == nil || d.Kind == trace.AssumedReturn {
		return false
	}
	if d.Clock > j.Origin.Clock {
		// A finished call may have chosen to leave the pointer as it began.
		return j.AboutValue() && d.Frame == j.Origin.Frame && !j.Frame.IsIn(d.Frame) && j.Origin.Extent.End <= d.Extent.Start &&
			j.History.Has(trace.Returned, d.Frame)
	}
	if j.Origin.Kind == trace.TestedNull && d.Expr == j.Origin.Expr {
		return true
	}
	if _, _, call := d.SeenFrom(j.Moment); call != nil && j.Origin.Frame.IsIn(call) {
		switch {
		case j.Origin.Kind == trace.FrameEnded, j.Origin.Kind == trace.BlockEnded:
			return false
		case j.AboutValue() && j.History.Has(trace.Returned, call):
			return true
		default:
			// That the pointers are real is no reason to doubt a free.
			return !d.FoundReal && j.guards(d, j.Origin.Moment)
		}
	}
	return d.Encloses(j.Origin.Moment) && (!d.Encloses(j.Moment) || j.repeated(d))
}

// repeated reports whether d's condition was evaluated again on the way to the use.
func (j *Judgement) repeated(d *trace.Decision) bool {
	if d.Control == nil || d.Control.Stmt == nil || d.Control.Stmt.Kind != syntax.If && d.Control.Stmt.Kind != syntax.Switch {
		return false
	}
	for later := j.Path; later != d; later = later.Prev {
		if later.Frame == d.Frame && later.Control != nil && later.Control != d.Control && later.Control.Stmt == d.Control.Stmt {
			return true
		}
	}
	return false
}

// matters reports whether the defect depends on d.
func (j *Judgement) matters(d *trace.Decision) bool {
	return d == j.decisive || j.causes(d) || j.decisive != nil && d.Clock > j.decisive.Clock && j.guards(d, j.Moment)
}

// restsOn reports whether d is a doubtful guess that led to the origin, or from there to the use.
func (j *Judgement) restsOn(d *trace.Decision) bool {
	return d.Source.Doubtful() && j.Origin != nil && (j.causes(d) || (d.Clock > j.Origin.Clock || d.Kind == trace.ChoseCallee) && j.Frame.IsIn(d.Frame) && d.Encloses(j.Moment))
}

// isUnweighed reports whether d is a guess in a callee that the defect may depend on, though the paths that would tell were dropped.
func (j *Judgement) isUnweighed(d *trace.Decision) bool {
	return j.incomplete && j.decisive == nil && (j.mayHaveSet(d) || d.Source.Doubtful() && !d.FoundReal && j.isInCallOfOrigin(d))
}

// certainty is Must only if the defect rests on no guess. Input may still decide whether a run gets to the site.
func (j *Judgement) certainty() finding.Certainty {
	if j.Mixed || j.decisive != nil || j.Rule == finding.DoubleFree && j.How == trace.LeftBehind || j.Origin != nil && (j.Origin.Kind == trace.MayBeNull || j.Origin.Kind == trace.TestedLate || j.Origin.IsPresumed() || j.Rule == finding.UncheckedAlloc) {
		return finding.May
	}
	for d := range j.Recent {
		if j.restsOn(d) || j.isUnweighed(d) {
			return finding.May
		}
	}
	return finding.Must
}

// jumpsOut reports whether d chose a branch that the path left by a goto, as an error path does.
func (j *Judgement) jumpsOut(d *trace.Decision) bool {
	for s := j.Jumps; s != nil && s.Clock > d.Clock; s = s.Prev {
		if s.Frame == d.Frame && d.Encloses(s.Moment) && !d.IsOfLoop() {
			return true
		}
	}
	return false
}

// OriginCall returns the function of the finished call that the origin lies in, or nil, and whether a guess in that call led there.
func (j *Judgement) OriginCall() (callee *survey.Function, isGuessed bool) {
	scope := j.Scope()
	if j.Origin == nil || j.Origin.Frame == scope {
		return nil, false
	}
	for d := range j.Recent {
		isGuessed = isGuessed || j.isInCallOfOrigin(d) && j.causes(d)
	}
	return j.Origin.Frame.AncestorAt(scope.Depth + 1).Function, isGuessed
}

// isInCallOfOrigin reports whether d was made in a finished call that the origin lies in.
func (j *Judgement) isInCallOfOrigin(d *trace.Decision) bool {
	_, _, call := d.SeenFrom(j.Moment)
	return call != nil && j.Origin != nil && j.Origin.Frame.IsIn(call)
}
