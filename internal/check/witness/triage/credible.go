package triage

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A path is consistent as far as the search can tell, but a guess may break an
// invariant that it cannot see. Four principles, which docs/check.md states for
// the user, say which paths a maintainer would believe.
//
//  1. Input can be anything, a system call can fail, and an array can grow.
//     Those guesses are free.
//  2. Code is written to be run, so one guess about the program's state is
//     evidence. Two may contradict each other, unless they are independent.
//  3. A guess about the caller's heap, or one that programs tend to rule out, is
//     latent: it is evidence only in a run from a caller that makes it true,
//     where it is no guess at all.
//  4. A null is evidence only if the program expects one there. See null.go.

// An objection is why a candidate is not reported.
type objection uint8

const (
	none objection = iota
	unexpectedNull
	handledError
	forgottenValue
	latentGuess
	dependentGuesses
)

func (j *Judgement) objection() objection {
	switch {
	case j.Origin != nil && j.Origin.Kind == trace.TestedLate:
		return none
	case j.AboutValue() && !j.isNullExpected():
		return unexpectedNull
	case j.passesErrorHandler():
		return handledError
	case j.restsOnForgotten(), j.retestsFlag(), j.skipsStoreOnForgotten(), j.movesOnForgotten(), j.hasNoExplanation():
		return forgottenValue
	}
	var guesses []*trace.Decision
	for d := range j.Recent {
		if (j.decisive != nil && j.matters(d) || (d.Kind == trace.ChoseCallee || j.lostDecisive) && j.restsOn(d)) && (!d.Implied || !j.Frame.IsIn(d.Frame) || j.isInMacroOfOrigin(d)) && !j.isFree(d) {
			guesses = append(guesses, d)
		}
	}
	if slices.ContainsFunc(guesses, j.isLatent) || j.assumesShape() || j.assumesCallerOfNull() {
		return latentGuess
	}
	// No invariant can make a local outlive its block, so the use is at best dead code.
	if j.Rule != finding.DanglingUse && !j.areIndependent(slices.DeleteFunc(guesses, func(d *trace.Decision) bool { return d.Implied && !j.isInCallOfOrigin(d) })) {
		return dependentGuesses
	}
	return none
}

// isFree reports whether nothing in the program can rule d out.
func (j *Judgement) isFree(d *trace.Decision) bool {
	switch {
	case d.Kind == trace.AssumedReturn:
		return true // passesErrorHandler has weighed it
	case d.Source == trace.FromOutside:
		// A chain of comparisons often lists all the words that its callers use.
		return !d.SkipsEveryBranch()
	case j.isGrowth(d):
		return !j.wasReserved(d)
	default:
		return !d.Source.Doubtful()
	}
}

// isGrowth reports whether d found an array too small, so that it moved.
func (j *Judgement) isGrowth(d *trace.Decision) bool {
	return j.Rule == finding.UseAfterFree && j.Origin.Kind == trace.Resized &&
		!d.OfPointers && d.Source != trace.FromUnmodelled && d.Frame == j.Origin.Frame && j.causes(d)
}

// wasReserved reports whether another function had looked at the same capacity before, as one that makes room does.
func (j *Judgement) wasReserved(growth *trace.Decision) bool {
	read := j.program.Shared(growth.Expr)
	isRead := func(n survey.Name) bool { return slices.Contains(read, n) }
	for d := range j.Recent {
		if d.Clock < growth.Clock && d.Frame.Function != growth.Frame.Function && !j.Frame.IsIn(d.Frame) && slices.ContainsFunc(j.program.Shared(d.Expr), isRead) {
			return true
		}
	}
	return false
}

// passesErrorHandler reports whether the path needs a failed assertion, or a call that may end the program on an error, to return.
func (j *Judgement) passesErrorHandler() bool {
	for d := range j.Recent {
		if j.Origin == nil || d.Clock < j.Origin.Clock {
			break
		}
		if d.Kind != trace.AssumedReturn {
			continue
		}
		followsFree := j.Rule != finding.DanglingEscape && d.Control != nil && j.Origin.Frame.IsIn(d.Frame) &&
			trace.Contains(d.Control.Extent, j.Origin.In(d.Frame)) && !trace.Contains(d.Extent, j.Origin.In(d.Frame))
		if j.AboutValue() || followsFree {
			return true
		}
	}
	return false
}

// areIndependent reports whether the guesses can be true together.
func (j *Judgement) areIndependent(guesses []*trace.Decision) bool {
	if j.isInvalidatedInView(guesses) {
		return !j.areRelated(guesses) && (!j.AboutValue() || j.countConditions(guesses) <= maxNullConditions)
	}
	if j.lostDecisive && len(guesses) > 0 {
		return false
	}
	if slices.ContainsFunc(guesses, func(d *trace.Decision) bool { return d.Source == trace.FromForgotten }) {
		return false
	}
	if j.decisive != nil && j.isFree(j.decisive) {
		// What held before the function began cannot depend on what it read since.
		guesses = slices.DeleteFunc(guesses, func(d *trace.Decision) bool { return d.Source == trace.FromEntry && d.Clock > j.decisive.Clock })
	}
	return j.countConditions(guesses) <= 1
}

// isInvalidatedInView reports whether the guesses lead to a statement that frees or clears
// the pointer, in plain view of the use. Code rarely does that and then relies
// on an unrelated condition to avoid the use. The opposite is common: a pointer
// starts out null, one condition sets it, and another guards its use.
func (j *Judgement) isInvalidatedInView(guesses []*trace.Decision) bool {
	if j.decisive == nil || j.Origin == nil || j.AboutValue() && (j.Origin.Kind != trace.WroteNull || !j.causes(j.decisive) || j.decisive.FoundNull) {
		return false
	}
	if j.Rule == finding.InvalidFree {
		// Taking an address invalidates nothing, and a callee often knows by a tag what it may free.
		return j.Origin.Frame.IsIn(j.Frame) && !slices.ContainsFunc(guesses, j.isInCallOfOrigin)
	}
	if !j.AboutValue() && j.Origin.Kind == trace.Freed {
		// A call that frees its argument is as plain, if its guesses only pass by early returns.
		inCall := slices.DeleteFunc(slices.Clone(guesses), func(d *trace.Decision) bool { return !j.isInCallOfOrigin(d) })
		return !slices.ContainsFunc(inCall, func(d *trace.Decision) bool { return d.Encloses(j.Origin.Moment) || d.Source >= trace.FromForgotten })
	}
	return !slices.ContainsFunc(guesses, j.isInCallOfOrigin)
}

// isInCallOfOrigin reports whether d was made in a finished call that the origin lies in.
func (j *Judgement) isInCallOfOrigin(d *trace.Decision) bool {
	_, _, call := d.SeenFrom(j.Moment)
	return call != nil && j.Origin != nil && j.Origin.Frame.IsIn(call)
}

// areRelated reports whether a guard of the use reads something that the search
// lost track of, and that the code around the origin tests or sets as a flag.
func (j *Judgement) areRelated(guesses []*trace.Decision) bool {
	return slices.ContainsFunc(guesses, func(guard *trace.Decision) bool {
		if guard.Source < trace.FromSkipped || !j.Frame.IsIn(guard.Frame) || !j.guards(guard, j.Moment) || j.causes(guard) {
			return false
		}
		involved := j.involvedBefore(guard)
		return slices.ContainsFunc(j.program.Tested(guard.Expr), func(n survey.Name) bool { return slices.Contains(involved, n) })
	})
}

// involvedBefore names what the code around the origin tested or set as a flag, before the guard.
func (j *Judgement) involvedBefore(guard *trace.Decision) []survey.Name {
	var names []survey.Name
	if helper := j.Origin.Frame; !j.Frame.IsIn(helper) {
		names = j.program.Flags(helper.Function.Body)
	}
	for d := range j.Recent {
		if d.Clock >= guard.Clock || d.Control == guard.Control || !j.Frame.IsIn(d.Frame) || d != j.decisive && !j.causes(d) {
			continue
		}
		names = append(names, j.program.Tested(d.Expr)...)
		if c := d.Control; c != nil && c.Stmt != nil && c.Stmt.Kind == syntax.If {
			names = append(names, j.program.Flags(c.Stmt)...)
		}
	}
	return names
}

// countConditions counts the guesses, taking those of one condition or one finished call as one.
func (j *Judgement) countConditions(guesses []*trace.Decision) int {
	type condition struct {
		control *trace.Control
		call    *trace.Frame
	}
	conditions := map[condition]bool{}
	for _, d := range guesses {
		_, c, call := d.SeenFrom(j.Moment)
		if c != nil {
			call = nil
		}
		conditions[condition{c, call}] = true
	}
	return len(conditions)
}

// assumesShape reports whether a freed pointer was read back from a list or a
// table that a guess about a link kept the code from taking it out of.
func (j *Judgement) assumesShape() bool {
	for s := j.History; s != nil; s = s.Prev {
		if s.Kind != trace.Reloaded || s.Expr.Kind == syntax.VariableRef && s.Expr.Var.Storage != syntax.Static {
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

// isLatent reports whether a guess is of a kind that programs often rule out.
func (j *Judgement) isLatent(d *trace.Decision) bool {
	_, _, call := d.SeenFrom(j.Moment)
	switch {
	case d.Kind == trace.JumpedBack, j.isGrowth(d):
		return true
	case d.Kind == trace.ChoseCallee:
		// Which target goes with which object is state too, unless a loop hands each
		// object to a handler and then steps on from it.
		return j.Rule != finding.UseAfterFree || d.Frame != j.Frame || j.Extent.Start > d.Extent.Start
	case d.Source == trace.FromUnmodelled && (d == j.decisive || j.causes(d)) && (call == nil || j.isInCallOfOrigin(d)):
		return true
	case j.Rule == finding.UseAfterFree || j.Rule == finding.DoubleFree:
		// That this is the last reference.
		return call != nil && d.Clock < j.Origin.Clock && (j.isInCallOfOrigin(d) || j.causes(d)) && j.testsReferenceCount(d)
	default:
		return j.AboutValue() && j.leavesNullUnasked(d, call)
	}
}

// testsReferenceCount reports whether d is about a member that its function
// counts down, about a local in a function that counts one down, or about an atomic operation.
func (j *Judgement) testsReferenceCount(d *trace.Decision) bool {
	f := d.Frame.Function
	if d.OfPointers {
		return false
	}
	members := j.program.Shared(d.Expr)
	return slices.ContainsFunc(members, f.Counters.Has) || (len(members) == 0 || d.OfResult) && f.Counters != (survey.Names{}) || j.program.IsAtomic(d.Expr)
}
