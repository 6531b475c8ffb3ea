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
//  3. A guess about the caller's heap, or one that programs tend to rule out, is
//     latent: it is evidence only in a run from a caller that makes it true,
//     where it is no guess at all. See latent.go.
//  4. A null is evidence only if the program expects one there. See null.go.
//
// Beside them, forgotten.go sets aside what only the limits of the search make possible.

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
	if j.Origin != nil && j.Origin.Kind == trace.TestedLate {
		return none
	}
	switch guesses := j.guesses(); {
	case j.AboutValue() && !j.isNullExpected():
		return unexpectedNull
	case j.passesErrorHandler():
		return handledError
	case j.restsOnLoss():
		return lostKnowledge
	case slices.ContainsFunc(guesses, j.isLatent), j.assumesCallback(), j.assumesShape(), j.assumesKindOfBlock():
		return latentGuess
	case j.Rule == finding.DanglingUse:
		// No invariant can make a local outlive its block, so the use is at best dead code.
		return none
	case j.isFarFetched(), !j.areIndependent(guesses):
		return dependentGuesses
	default:
		return none
	}
}

// guesses lists the decisions that the defect depends on and that the program may rule out.
func (j *Judgement) guesses() []*trace.Decision {
	var guesses []*trace.Decision
	for d := range j.Recent {
		bears := j.decisive != nil && j.matters(d) || d.Kind == trace.ChoseCallee && j.restsOn(d)
		// What follows from an earlier guess is no new one, unless a call or a macro hides that from the reader.
		isNew := !d.Implied || !j.Frame.IsIn(d.Frame) || j.isInMacroOfOrigin(d)
		if bears && isNew && !j.isFree(d) {
			guesses = append(guesses, d)
		}
	}
	return guesses
}
