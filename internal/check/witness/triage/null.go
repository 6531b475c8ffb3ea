package triage

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file decides whether a null or unset pointer is one that the program
// expects at its use. It is if the function tests for it or sets it, or if the
// program tests the same result elsewhere. It is not if a callee or a macro only
// copes with one, or takes one for an argument that is left out.

func (j *Judgement) isNullExpected() bool {
	if j.Rule == finding.UninitPointer && j.needsFailedAllocation() {
		return false
	}
	return !j.isDefensiveTest() && !j.isOptionalArgument() && !j.isTrustedResult() && !j.isDeliberate()
}

// isTrustedResult reports whether the null came back from a function that the program does not expect one of: on a doubtful
// guess, unless nearly all other callers test the result, or the only one that does not is free to be given anything;
// or from a stub for a feature that is configured out.
func (j *Judgement) isTrustedResult() bool {
	from := j.returnedBy()
	if j.Rule != finding.NullDeref || from == nil {
		return false
	}
	for d := range j.Recent {
		// Which guess was decisive is beside the point, if its callers all know better.
		if from.IsTrusted() && d.Source.Doubtful() && (j.isInCallOfOrigin(d) || j.decisive == nil && d.Clock < j.Origin.Clock) {
			return true
		}
	}
	return from.IsStub() || j.decisive != nil && j.decisive.Source.Doubtful() && !from.IsTestedElsewhere() && (from.IsTrusted() || len(j.Frame.Function.Callers) > 0)
}

// isDeliberate reports whether one macro both makes the null and uses it, as one that stops the program on purpose does.
func (j *Judgement) isDeliberate() bool {
	null, use := j.Origin.Span, j.Pointer.Span
	return j.Origin.Kind == trace.WroteNull && j.Origin.Frame == j.Frame && (j.Path == nil || j.Path.Clock < j.Origin.Clock) &&
		null.Origin == syntax.MacroBody && use.Origin == syntax.MacroBody && null.File == use.File && null.Start == use.Start
}

// returnedBy returns the function that last returned the pointer, or nil.
func (j *Judgement) returnedBy() *survey.Function {
	for s := j.History; s != nil; s = s.Prev {
		if s.Kind == trace.Returned {
			return s.Frame.Function
		}
	}
	return nil
}

// needsFailedAllocation reports whether the defect needs a finished call to have run out of memory.
func (j *Judgement) needsFailedAllocation() bool {
	return j.hasDecision(func(d *trace.Decision) bool {
		return d.Source == trace.FromAllocation && d.FoundNull && !j.Frame.IsIn(d.Frame) && (j.matters(d) || j.isInCallOfOrigin(d) || j.mayHaveSet(d))
	})
}

// isDefensiveTest reports whether the only sign of a null is a test that says nothing about this use.
func (j *Judgement) isDefensiveTest() bool {
	o := j.Origin
	if o.Kind != trace.TestedNull {
		return false
	}
	// A callee that contradicts itself is found in its own run.
	isOfCallee := !j.Frame.IsIn(o.Frame) || o.Frame.Parent != nil && j.Path.IsDoubtful()
	return isOfCallee || o.ByMacro || o.Span.Origin == syntax.MacroBody || j.hasDecision(j.onlyCopes)
}

// onlyCopes reports whether d shows that the test for null is not there to guard such a use as the candidate's.
func (j *Judgement) onlyCopes(d *trace.Decision) bool {
	switch c, isFar := d.Control, j.Frame.Depth-j.Origin.Frame.Depth > maxNullDistance; {
	case c == nil || d.Frame != j.Origin.Frame:
		return false
	case d.Expr != j.Origin.Expr:
		// Another operand of the same condition says when a null is allowed.
		return d.Clock > j.Origin.Clock && !d.Implied && !d.FoundReal && !j.isFree(d) && c.Stmt != nil && c.Stmt.Kind == syntax.If && survey.Contains(c.Stmt.Expr.Expanded, j.Origin.Extent)
	case c.Choice != nil && (c.Choice.Z.IsZero() || c.Choice.Y != nil && c.Choice.Y.IsZero()):
		return true // it hands the null on
	case c.Stmt != nil && (!survey.IsSpelled(c.Stmt) || c.Stmt.Kind == syntax.If && survey.IsInert(c.Stmt)):
		return true // it is a macro's, or decides nothing
	default:
		// It only yields a truth value, or the use lies far below the code that it skips.
		return (c.Stmt == nil && c.Choice == nil || isFar) && !d.Encloses(j.Moment)
	}
}

// isOptionalArgument reports whether a null or unset pointer went into a call
// that picks or uses it only under a doubtful condition, which the caller may know to be false.
func (j *Judgement) isOptionalArgument() bool {
	if j.Origin.Kind == trace.WroteNull && j.History.SetsGlobal() || j.isTestedByCallee() {
		return false
	}
	for d := range j.Recent {
		if d.Clock < j.Origin.Clock {
			break
		}
		common, _, _ := d.SeenFrom(j.Moment)
		if j.isFree(d) || d.Implied || j.Origin.Kind != trace.StartedNull && j.Origin.Frame.IsIn(common) {
			continue
		}
		// Memory that was set to null just for the call is less likely to be optional.
		stored := j.Origin.Kind == trace.WroteNull && j.History.Kind == trace.Assigned && !j.History.Has(trace.Passed, j.Origin.Frame)
		picks := d.Frame == j.Frame && d.Control != nil && d.Control.Choice != nil && d.Control.Choice.Type.IsPointer()
		if picks || d.Encloses(j.Moment) || !stored && j.guards(d, j.Moment) {
			return true
		}
	}
	return false
}

// isTestedByCallee reports whether the function of the use tests the parameter that it was given the null in.
// That test, and no other condition, is then how it guards its uses.
func (j *Judgement) isTestedByCallee() bool {
	f := j.Frame.Function
	i := slices.Index(f.Params, j.Pointer.WithoutCasts().Var)
	return i >= 0 && j.Origin.Kind == trace.WroteNull && f.May(survey.Tests, i)
}
