package triage

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file holds the first principle: which guesses are free, and which failures a program does not go on from.

// isFree reports whether nothing in the program can rule d out.
func (j *Judgement) isFree(d *trace.Decision) bool {
	switch {
	case d.Kind == trace.AssumedReturn:
		return true // returnsFromError has weighed it
	case d.FoundNull && d.Source == trace.FromInput && d.Frame.Parent != nil && semantics.IsParameter(testedValue(d.Expr)):
		return false // the text of an argument is input, but not whether there is one
	case d.Source == trace.FromOutside:
		// A chain of comparisons often lists all the words that its callers use, and a count is seldom zero.
		// An atomic counter is the program's own state, whoever made its object.
		return (!d.SkipsEveryBranch() || d.Control.Iteration > 0) && !j.program.IsAtomic(d.Expr)
	case j.isGrowth(d):
		return !j.wasReserved(d)
	default:
		return !d.Source.Doubtful()
	}
}

// testedValue returns the operand that a test compares with a constant.
func testedValue(test *syntax.Expr) *syntax.Expr {
	if semantics.IsComparison(test) && test.X.IsZero() {
		test = test.Y
	} else if semantics.IsComparison(test) {
		test = test.X
	}
	return test.WithoutCasts()
}

// isGrowth reports whether d found an array too small, so that it moved: in the function that resizes it,
// or in one above that tests a capacity which it sets.
func (j *Judgement) isGrowth(d *trace.Decision) bool {
	return j.Rule == finding.UseAfterFree && j.Origin.Kind == trace.Resized &&
		!d.OfPointers && d.Source != trace.FromUnmodelled && j.causes(d) &&
		(d.Frame == j.Origin.Frame || j.isInCallOfOrigin(d) && slices.ContainsFunc(j.program.Shared(d.Expr), j.Origin.Frame.Function.Writes.Has))
}

// wasReserved reports whether another function that can resize had looked at the capacity of the same array before, as one that makes room does.
func (j *Judgement) wasReserved(growth *trace.Decision) bool {
	read := j.program.Shared(growth.Expr)
	isRead := func(n survey.Name) bool { return slices.Contains(read, n) }
	_, _, growing := growth.SeenFrom(j.Moment)
	for d := range j.Recent {
		_, _, call := d.SeenFrom(j.Moment)
		if d.Clock >= growth.Clock || call == nil || call == growing || d.Frame.Function == growth.Frame.Function || call.Function.FreeDistance == survey.Far {
			continue
		}
		if slices.ContainsFunc(j.program.Shared(d.Expr), isRead) && (growing == nil || growing.Parent != call.Parent || mayShareObject(call.Call, growing.Call)) {
			return true
		}
	}
	return false
}

// mayShareObject reports whether two calls spell an argument alike, unless one takes no struct at all.
func mayShareObject(a, b *syntax.Expr) bool {
	isObject := func(e *syntax.Expr) bool { return e.Type.IsPointer() && e.Type.Elem.IsAggregate() }
	if !slices.ContainsFunc(a.Args, isObject) || !slices.ContainsFunc(b.Args, isObject) {
		return true
	}
	return slices.ContainsFunc(a.Args, func(x *syntax.Expr) bool {
		return isObject(x) && !x.Type.Elem.Const && slices.ContainsFunc(b.Args, func(y *syntax.Expr) bool { return x.Source() == y.Source() })
	})
}

// returnsFromError reports whether d took a failed assertion, or a call that may end the program on an error, to return
// where the defect needs that: with a null on its way, or in the branch that freed.
func (j *Judgement) returnsFromError(d *trace.Decision) bool {
	if d.Kind != trace.AssumedReturn || j.Origin == nil || d.Clock < j.Origin.Clock {
		return false
	}
	return j.AboutValue() || j.Rule != finding.DanglingEscape && d.Control != nil && j.Origin.Frame.IsIn(d.Frame) &&
		survey.Contains(d.Control.Extent, j.Origin.In(d.Frame)) && !survey.Contains(d.Extent, j.Origin.In(d.Frame))
}

// isOutputOfFailure reports whether a dead pointer is left in an output that other paths leave valid. A caller reads only those.
func (j *Judgement) isOutputOfFailure() bool {
	return j.Rule == finding.UseAfterFree && j.How == trace.LeftBehind && j.Mixed
}
