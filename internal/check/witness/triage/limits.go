package triage

// This file holds every tuning constant of the judgement.
const (
	// maxNullDistance is how many calls away from its use a null may begin, if the path makes a guess on its way.
	maxNullDistance = 1
	// maxGuards bounds the guesses that lead to the use of a null, or of a block that a callee freed.
	maxGuards = 4
	// maxNotes bounds a trace to what fits a screen. A longer one loses its middle.
	maxNotes = 16
)
