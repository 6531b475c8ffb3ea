package triage

// This file holds every tuning constant of the judgement.
const (
	// maxNullConditions bounds the guesses between a null and its use. A null is often a marker that one of many guards knows about.
	maxNullConditions = 3
	// maxNotes bounds a trace to what fits a screen. A longer one loses its middle.
	maxNotes = 16
)
