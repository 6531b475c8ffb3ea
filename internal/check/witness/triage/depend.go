package triage

import (
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file finds the guesses that a defect depends on.

// guesses lists the decisions that the defect depends on and that the program may rule out.
func (j *Judgement) guesses() []*trace.Decision {
	if j.decisive == nil {
		return nil
	}
	var guesses []*trace.Decision
	for d := range j.Recent {
		// What follows from an earlier guess is no new one, unless a call or a macro hides that from the reader.
		isNew := !d.Implied || !j.Frame.IsIn(d.Frame) || j.isInMacroOfOrigin(d)
		if j.matters(d) && isNew && !j.isFree(d) {
			guesses = append(guesses, d)
		}
	}
	return guesses
}

// hasDecision reports whether the path made such a decision.
func (j *Judgement) hasDecision(isSuch func(*trace.Decision) bool) bool {
	for d := range j.Recent {
		if isSuch(d) {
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

// isInCallOfOrigin reports whether d was made in a finished call that the origin lies in.
func (j *Judgement) isInCallOfOrigin(d *trace.Decision) bool {
	_, _, call := d.SeenFrom(j.Moment)
	return call != nil && j.Origin != nil && j.Origin.Frame.IsIn(call)
}

// isInMacroOfOrigin reports whether d and the null both come from the body of one macro use.
func (j *Judgement) isInMacroOfOrigin(d *trace.Decision) bool {
	if j.Origin == nil || j.Origin.Kind != trace.WroteNull {
		return false
	}
	test, null := d.Span, j.Origin.Span
	if _, _, call := d.SeenFrom(j.Origin.Moment); call != nil {
		test = call.Call.Span
	}
	return (test.Origin == syntax.MacroBody || null.Origin == syntax.MacroBody) && test.File == null.File && test.Start < null.End && null.Start < test.End
}
