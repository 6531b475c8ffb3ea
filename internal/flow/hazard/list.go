package hazard

import (
	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// List returns the hazards in the functions that isOwn accepts. Name says what lies at a location.
func (d *Detector) List(isOwn func(*syntax.Function) bool, name func(signatures.Location) *facts.Target) []facts.Hazard {
	var hazards []facts.Hazard
	for _, id := range d.found.Keys {
		seen := d.found.At(id)
		s := seen.candidate
		if !isOwn(s.function) || !s.pointer.Span.InProject() {
			continue
		}
		hazard := facts.Hazard{Kind: s.kind, Function: s.function, Pointer: s.pointer}
		if !seen.everDoubted && !d.harmless[s.pointer.ID] {
			hazard.Reach = facts.Always
		} else if seen.inOneWalk {
			hazard.Reach = facts.InOneContext
		}
		if seen.target != signatures.NullLocation {
			hazard.Target = name(seen.target)
		}
		hazards = append(hazards, hazard)
	}
	return hazards
}
