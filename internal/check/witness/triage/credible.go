package triage

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
)

// A path is consistent as far as the search can tell, but a guess may break an
// invariant that it cannot see. Four principles, which docs/check.md states for
// the user, say which paths a maintainer would believe.
//
//  1. Input can be anything, a system call can fail, and an array can grow.
//     Those guesses are free. See input.go.
//  2. Code is written to be run, so one guess about the program's state is
//     evidence. Two may contradict each other, unless they are independent.
//     See independent.go.
//  3. A guess is latent if the function cannot be seen to provide for it. It is
//     evidence only in a run from a caller that makes it true, where it is no
//     guess at all. See latent.go.
//  4. A null is evidence only if the program expects one there. See null.go.

// An objection is the principle by which a candidate is not reported.
type objection uint8

const (
	none objection = iota
	lostKnowledge
	handledError
	dependentGuesses
	latentGuess
	unexpectedNull
)

func (j *Judgement) objection() objection {
	switch guesses := j.guesses(); {
	case j.Origin != nil && j.Origin.Kind == trace.TestedLate:
		return none
	case j.AboutValue() && !j.isNullExpected():
		return unexpectedNull
	case j.isOutputOfFailure(), j.hasDecision(j.returnsFromError):
		return handledError
	case j.hasDecision(j.isLost):
		return lostKnowledge
	case j.hasDecision(j.isAboutHeap), slices.ContainsFunc(guesses, j.isUnreported), slices.ContainsFunc(guesses, j.skipsCode):
		return latentGuess
	case j.Rule == finding.DanglingUse:
		// No invariant can make a local outlive its block, so the use is at best dead code.
		return none
	case !j.areIndependent(guesses):
		return dependentGuesses
	default:
		return none
	}
}

// isLost reports whether the defect may be the search's own doing: it hangs on a guess at a value that the search cannot
// represent or had known, or on one whose other outcome was dropped.
func (j *Judgement) isLost(d *trace.Decision) bool {
	mayBeDropped := j.AboutValue() && j.incomplete && j.decisive == nil && d.Source.Doubtful() && !d.Implied
	return d.Source == trace.FromUnmodelled && d == j.decisive || mayBeDropped && j.restsOn(d) && !j.isNeverSet() ||
		(mayBeDropped || d.Source >= trace.FromForgotten) && j.mayHaveSet(d)
}
