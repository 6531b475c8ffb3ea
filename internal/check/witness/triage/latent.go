package triage

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file holds the third principle: which guesses are no evidence until a caller makes them true.

// isLatent reports whether a guess is of a kind that programs often rule out.
func (j *Judgement) isLatent(d *trace.Decision) bool {
	_, _, call := d.SeenFrom(j.Moment)
	switch {
	case d.Kind == trace.JumpedBack, j.isGrowth(d):
		return true
	case d.Kind == trace.ChoseCallee:
		return j.isLatentCallee(d)
	case d.Source == trace.FromUnmodelled && (d == j.decisive || j.causes(d) || j.AboutValue() && d.Encloses(j.Moment)) && (call == nil || j.isInCallOfOrigin(d)):
		return true
	case j.Rule == finding.UseAfterFree || j.Rule == finding.DoubleFree:
		return call != nil && j.freesOnlyRarely(d) || j.guessesStatusOfFree(d)
	default:
		return j.AboutValue() && j.leavesNullUnasked(d, call)
	}
}

// isLatentCallee reports whether the defect hangs on which function d took a call to run. Which target goes with
// which object is state too, unless a loop hands each object to a handler and then steps on from it.
func (j *Judgement) isLatentCallee(d *trace.Decision) bool {
	bears := j.AboutValue() || d.LeadsInto(j.Frame) || j.Origin != nil && d.LeadsInto(j.Origin.Frame)
	stepsOn := j.Rule == finding.UseAfterFree && d.Frame == j.Frame && survey.IsInLoopStep(j.Frame.Function.Body, j.Extent)
	return bears && !stepsOn
}

// freesOnlyRarely reports whether d, made in a finished call, is the condition under which alone that call frees,
// and which its callers know to be false: that a reference is the last, or a new size zero.
func (j *Judgement) freesOnlyRarely(d *trace.Decision) bool {
	if d.Clock < j.Origin.Clock && (j.isInCallOfOrigin(d) || j.causes(d)) && j.testsReferenceCount(d) {
		return true
	}
	if j.Origin.Kind != trace.Freed || !j.isInCallOfOrigin(d) || d.FoundReal || d.IsOfLoop() {
		return false
	}
	// An early return is a destructor's usual refusal, unless a helper decides it from a member of the object.
	decider, condition, _ := d.SeenFrom(j.Origin.Moment)
	asksHelper := condition != nil && condition.Stmt != nil && j.guards(d, j.Origin.Moment) && survey.LendsMember(condition.Stmt.Expr)
	if !d.Encloses(j.Origin.Moment) && !asksHelper {
		return false
	}
	if decider == j.Origin.Frame && decider.Function.MayResizeParameter() {
		return !d.OfPointers
	}
	// With no result to say whether it freed, it drops a claim, however that is counted. An allocator's own checks are none.
	return decider.Function.Type.Elem.Kind == syntax.VoidType && !decider.Function.FreesAnyBlock()
}

// guessesStatusOfFree reports whether d took the call that freed to have failed, by a guess at a count or an index that it returned.
func (j *Judgement) guessesStatusOfFree(d *trace.Decision) bool {
	scope := j.Scope()
	return d.Source == trace.FromEntry && !d.OfPointers && d.Frame == scope && j.Origin.Frame != scope &&
		d.Clock > j.Origin.Clock && survey.Contains(d.Extent, j.Origin.In(scope))
}

// testsReferenceCount reports whether d is about a member that its function counts down, about an
// atomic operation, or about a local or a result in a function that counts one down and may free a parameter.
func (j *Judgement) testsReferenceCount(d *trace.Decision) bool {
	f, members := d.Frame.Function, j.program.Shared(d.Expr)
	isRelease := f.Counters != (survey.Names{}) && f.MayFreeParameter()
	return !d.OfPointers && (slices.ContainsFunc(members, f.Counters.Has) || isRelease && (len(members) == 0 || d.OfResult) || j.program.IsAtomic(d.Expr))
}

// assumesKindOfBlock reports whether a pointer of unknown origin, which only looks moved, is freed under a guess.
// An allocator may well know by that which of its pointers lie after a header.
func (j *Judgement) assumesKindOfBlock() bool {
	if j.Rule != finding.InvalidFree || j.Origin != nil || j.decisive != nil || j.Target.Storage != trace.External {
		return false
	}
	for d := range j.Recent {
		if !j.isFree(d) && d.Encloses(j.Moment) {
			return true
		}
	}
	return false
}

// assumesShape reports whether a dead pointer was read back from a list or a
// table that a guess about a link kept the code from taking it out of.
func (j *Judgement) assumesShape() bool {
	if j.Rule == finding.DanglingUse && j.Target.IsListHead {
		for d := range j.Recent {
			if d.OfPointers && d.Source.Doubtful() {
				return true
			}
		}
	}
	for s := j.History; s != nil; s = s.Prev {
		if s.Kind != trace.Reloaded {
			continue
		}
		for d := range j.Recent {
			if d.OfPointers && d.Source.Doubtful() && d.Clock < s.Clock && d.Control != nil && d.Control.Stmt != nil &&
				j.effectsOf(d.Control.Stmt).Writes.Touches(j.program.Key(s.Expr)) {
				return true
			}
		}
	}
	return false
}

// assumesCallback reports whether the path guessed which function some object has for a callback,
// or in a callee that it has one, and the defect hangs on that.
func (j *Judgement) assumesCallback() bool {
	for d := range j.Recent {
		isOptional := j.Rule != finding.DanglingUse && d.FoundReal && d.Source.Doubtful() && d.Frame.Parent != nil && testsFunctionPointer(d.Expr)
		if isOptional && (d.Encloses(j.Moment) || j.isInCallOfOrigin(d) && d.Encloses(j.Origin.Moment)) {
			return true
		}
		if d.Kind == trace.ChoseCallee && j.AboutValue() && d.Clock > j.Origin.Clock && j.Origin.Kind != trace.TestedNull && j.Mixed {
			return true
		}
	}
	return false
}

func testsFunctionPointer(e *syntax.Expr) bool {
	if semantics.IsComparison(e) {
		e = e.X
	}
	return e.Type.IsPointer() && e.Type.Elem.Kind == syntax.FunctionType
}
