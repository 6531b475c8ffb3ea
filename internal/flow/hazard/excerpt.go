package hazard

import (
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An Excerpt is what a detector has found, in a form that another can take in.
type Excerpt struct {
	Found    []Found
	Harmless []int32 // the IDs of the pointers that had a target that is fine
}

// A Found is one hazard, with how sure the walk was of it.
type Found struct {
	Pointer  *syntax.Expr
	Function *syntax.Function
	Target   signatures.Location
	Verdict  Verdict
}

// A Verdict is the rest of a Found. It holds no pointer.
type Verdict struct {
	kind                   uint8 // in hazardKinds
	inOneWalk, everDoubted bool
}

// Take returns what the detector has found in some functions, which are all
// that have been walked, and forgets it.
func (d *Detector) Take(walked []*syntax.Function) Excerpt {
	var excerpt Excerpt
	for _, id := range d.found.Keys {
		seen := d.found.At(id)
		excerpt.Found = append(excerpt.Found, Found{seen.pointer, seen.function, seen.target, Verdict{uint8(id), seen.inOneWalk, seen.everDoubted}})
	}
	visitor := syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		if d.harmless[e.ID] {
			d.harmless[e.ID], excerpt.Harmless = false, append(excerpt.Harmless, e.ID)
		}
		return true
	}}
	for _, f := range walked {
		visitor.WalkStmt(f.Body)
	}
	d.found, d.leaks = ordered.Map[candidateID, finding]{}, nil
	return excerpt
}

// Add joins an excerpt to what the detector has found.
func (d *Detector) Add(excerpt *Excerpt) {
	for _, found := range excerpt.Found {
		s := candidate{hazardKinds[found.Verdict.kind], found.Pointer, found.Function}
		seen := d.found.At(s.id())
		if seen.target == signatures.NullLocation {
			seen.candidate, seen.target = s, found.Target
		}
		seen.inOneWalk, seen.everDoubted = seen.inOneWalk || found.Verdict.inOneWalk, seen.everDoubted || found.Verdict.everDoubted
	}
	for _, id := range excerpt.Harmless {
		d.harmless[id] = true
	}
}
