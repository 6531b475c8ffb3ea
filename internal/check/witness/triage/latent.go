package triage

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file holds the third principle. A guess is latent if it is about the shape of the
// heap, if a callee makes it and does not report it, or if no code was written for it.

// isAboutHeap reports whether the defect hangs on a guess at what the caller's objects are: which callback one has,
// which kind of block it lies in, or how they are linked.
func (j *Judgement) isAboutHeap(d *trace.Decision) bool {
	switch {
	case j.isFree(d):
		return false
	case d.Kind == trace.ChoseCallee:
		return j.dependsOnCallee(d)
	case d.FoundReal && testsFunctionPointer(d.Expr):
		// The run's own function has written its branch for a callback, but not the callback's use of a null.
		isOwnBranch := d.Frame.Parent == nil && (!j.AboutValue() || d.Frame == j.Frame)
		leadsThere := d.Encloses(j.Moment) || j.isInCallOfOrigin(d) && d.Encloses(j.Origin.Moment)
		return j.Rule != finding.DanglingUse && !isOwnBranch && leadsThere
	case j.Rule == finding.InvalidFree:
		// An allocator knows by a header or a link which of its pointers lie inside a block.
		mayHaveMoved := d.Source >= trace.FromForgotten && j.History != nil && d.Clock > j.History.First().Clock
		return !d.FoundReal && (mayHaveMoved || j.Target.Storage == trace.External && d.Encloses(j.Moment))
	default:
		return j.Rule == finding.DanglingUse && j.Target.IsListHead && (d.OfPointers || d.OfResult) || d.OfPointers && j.mayHaveUnlinked(d)
	}
}

// dependsOnCallee reports whether the defect hangs on which function d took a call to run. It does not in
// a loop that hands each object to a handler and then steps on from it: that must suit every handler.
func (j *Judgement) dependsOnCallee(d *trace.Decision) bool {
	if j.AboutValue() {
		return j.restsOn(d) || j.Mixed && d.Clock > j.Origin.Clock && j.Origin.Kind != trace.TestedNull
	}
	stepsOn := j.Rule == finding.UseAfterFree && d.Frame == j.Frame && j.Frame.Function.IsInLoopStep(j.Extent)
	return !stepsOn && (d.LeadsInto(j.Frame) || j.Origin != nil && d.LeadsInto(j.Origin.Frame)) && (j.restsOn(d) || j.decisive != nil && j.matters(d))
}

func testsFunctionPointer(test *syntax.Expr) bool {
	t := testedValue(test).Type
	return t.IsPointer() && t.Elem.Kind == syntax.FunctionType
}

// isUnreported reports whether a finished call or a macro made the guess, and has no way to tell its caller
// the outcome. That caller must then know it beforehand.
func (j *Judgement) isUnreported(d *trace.Decision) bool {
	_, _, call := d.SeenFrom(j.Moment)
	switch {
	case j.isInMacroOfOrigin(d), d.Kind == trace.JumpedBack, j.isGrowth(d):
		// Growth is a guess at all only where the caller has made room.
		return true
	case j.AboutValue():
		return call != nil && !j.isErrorPath(d) && !j.isFailedLookup(d, call)
	case j.Rule == finding.UseAfterFree, j.Rule == finding.DoubleFree:
		return call != nil && j.freesSilently(d) || j.guessesStatusOfFree(d)
	default:
		return false
	}
}

// isFailedLookup reports whether d, made in a finished call, led it to return null as the answer to a
// search, and not as a refusal of bad arguments.
func (j *Judgement) isFailedLookup(d *trace.Decision, call *trace.Frame) bool {
	finder := j.Origin.Frame
	if j.Origin.Kind != trace.WroteNull || !finder.IsIn(call) || !j.History.Has(trace.Returned, call) || d.FoundNull && !d.IsOfLoop() || d.Kind == trace.MatchedNoCase {
		return false
	}
	return survey.LastStmt(finder.Function.Body).Expr == j.Origin.Expr || j.hasDecision(func(d *trace.Decision) bool {
		return d.Frame == finder && d.IsOfLoop() && !d.Encloses(j.Origin.Moment)
	})
}

// freesSilently reports whether d, made in a finished call, decides that it frees, where its result does not say so:
// a reference is the last, a new size is zero, or there is no result.
func (j *Judgement) freesSilently(d *trace.Decision) bool {
	if d.Clock < j.Origin.Clock && (j.isInCallOfOrigin(d) || j.causes(d)) && j.testsReferenceCount(d) {
		return true
	}
	// An early return is a destructor's usual refusal, unless a helper decides it from a member of the object.
	decider, condition, _ := d.SeenFrom(j.Origin.Moment)
	asksHelper := condition != nil && condition.Stmt != nil && j.guards(d, j.Origin.Moment) && survey.LendsMember(condition.Stmt.Expr)
	if j.Origin.Kind != trace.Freed || !j.isInCallOfOrigin(d) || d.FoundReal || d.IsOfLoop() || !d.Encloses(j.Origin.Moment) && !asksHelper {
		return false
	}
	if decider.Function.FreesAnyBlock() {
		// An allocator's own checks say nothing of its caller.
		return decider.Function.MayResizeParameter() && d.FoundZero
	}
	return decider.Function.Type.Elem.Kind == syntax.VoidType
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

// skipsCode reports whether d leaves the pointer null or unset by a way that no code was written for: it runs
// no more turns of a loop, matches no case, or passes by the assignment that the null stands in for.
func (j *Judgement) skipsCode(d *trace.Decision) bool {
	if !j.AboutValue() || !j.Frame.IsIn(d.Frame) || j.isErrorPath(d) {
		return false
	}
	leavesAsItWas := d == j.decisive && !j.causes(d)
	if d.SkipsEveryBranch() && (j.Mixed || leavesAsItWas) {
		// A count cannot know of a failure that may always happen.
		return !j.isFree(j.decisive)
	}
	// A call may well fail. But a test that also lets real pointers through to the use probably knows which are.
	return leavesAsItWas && (j.guards(d, j.Moment) || j.Rule == finding.NullDeref && !d.OfResult)
}

// isErrorPath reports whether d is what the defect hangs on, and chose a branch that the path left by a goto.
func (j *Judgement) isErrorPath(d *trace.Decision) bool {
	if d != j.decisive || d.IsOfLoop() || j.isInCallOfOrigin(d) {
		return false
	}
	for s := j.Jumps; s != nil && s.Clock > d.Clock; s = s.Prev {
		if s.Frame == d.Frame && d.Encloses(s.Moment) {
			return true
		}
	}
	return false
}
