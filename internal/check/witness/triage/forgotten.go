package triage

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file finds the paths that only look like defects because of what the search has lost.

// restsOnLoss reports whether the defect may be the search's own doing: it dropped the paths that
// would show what the pointer depends on, or it guessed at a value that it had known.
func (j *Judgement) restsOnLoss() bool {
	isUnexplained := j.AboutValue() && j.incomplete && j.decisive == nil && !j.isNeverSet()
	for d := range j.Recent {
		switch {
		case isUnexplained && d.Source.Doubtful() && !d.Implied && (j.restsOn(d) || j.mayHaveSet(d)):
			return true
		case d.OfResult && j.restsOn(d) && reversesAnswer(d):
			return true
		case d.Source < trace.FromForgotten:
		case j.mayHaveSet(d), j.mayHaveMoved(d), j.mayHaveLedBack(d):
			return true
		}
	}
	return false
}

// isNeverSet reports whether the null or unset pointer is in a local of a function in hand, which nothing ever sets.
func (j *Judgement) isNeverSet() bool {
	for s := j.History; s != nil; s = s.Prev {
		holder := s.Variable
		if s.Kind == trace.Assigned && s.Expr != nil && s.Expr.Kind == syntax.Assign {
			holder = s.Expr.X.Var
		}
		if !j.Frame.IsIn(s.Frame) || holder != nil && (holder.Function == nil || isSetBesides(holder, s.Expr)) {
			return false
		}
	}
	return true
}

// isSetBesides reports whether a local has its address handed out, or is given a real pointer other than by that assignment.
func isSetBesides(v *syntax.Variable, assignment *syntax.Expr) bool {
	found := v.Addressed
	syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		found = found || e.Kind == syntax.Assign && e.X.Var == v && e != assignment && !e.Y.IsZero()
		return !found
	}}.WalkStmt(v.Function.Body)
	return found
}

// mayHaveSet reports whether d was made in a finished call that could have given the null or unset pointer
// a value: one that got the address of a variable that held it, or that writes a member or a global that did.
func (j *Judgement) mayHaveSet(d *trace.Decision) bool {
	_, _, call := d.SeenFrom(j.Moment)
	if call == nil || !j.AboutValue() {
		return false
	}
	for s := j.History; s != nil; s = s.Prev {
		holder, name := s.Variable, s.From
		if e := s.Expr; s.Kind == trace.Assigned && e != nil && e.Kind == syntax.Assign {
			holder, name = semantics.RootVariable(e.X), j.program.Key(e.X).Name
		}
		if s.Kind == trace.Passed && d.Clock > j.Origin.Clock && isGivenAddress(call.Call, semantics.RootVariable(s.Expr.WithoutCasts())) {
			return true
		}
		isWritten := (survey.Key{Name: name}).IsNamed() && call.Function.Writes.Has(name)
		if s.Clock < d.Clock && (isGivenAddress(call.Call, holder) || isWritten) {
			return true
		}
	}
	return d.Clock > j.Origin.Clock && isGivenAddress(call.Call, semantics.RootVariable(j.Pointer.WithoutCasts()))
}

func isGivenAddress(call *syntax.Expr, v *syntax.Variable) bool {
	return v != nil && slices.ContainsFunc(call.Args, func(arg *syntax.Expr) bool {
		arg = arg.WithoutCasts()
		return arg.Kind == syntax.AddressOf && semantics.RootVariable(arg.X) == v
	})
}

// mayHaveMoved reports whether d, a guess at the header of a block or at the links of
// its list, may be why the pointer that is freed does not look like the start of a block.
func (j *Judgement) mayHaveMoved(d *trace.Decision) bool {
	return j.Rule == finding.InvalidFree && j.History != nil && d.Clock > j.History.First().Clock &&
		(d.OfPointers || j.Target.Storage == trace.Heap && d.Frame != j.Frame)
}

// mayHaveLedBack reports whether d, a guess at a link or a cursor, may be why a freed block was read from memory again.
func (j *Judgement) mayHaveLedBack(d *trace.Decision) bool {
	for s := j.History; s != nil && s.Clock > d.Clock; s = s.Prev {
		if s.Kind == trace.Reloaded && d.OfPointers && !d.FoundReal && j.Origin != nil && d.Clock > j.Origin.Clock && d.Frame != j.Frame {
			return true
		}
	}
	return false
}

// reversesAnswer reports whether d guessed that a call which was not followed gives another answer than the same call did elsewhere in its function.
func reversesAnswer(d *trace.Decision) bool {
	for earlier := d.Prev; earlier != nil && d.Depth-earlier.Depth < trace.MaxDecisions; earlier = earlier.Prev {
		if earlier.OfResult && earlier.Frame == d.Frame && earlier.Expr != d.Expr && d.Expr.Kind == syntax.Call && earlier.Expr.Source() == d.Expr.Source() {
			return earlier.Kind != d.Kind
		}
	}
	return false
}
