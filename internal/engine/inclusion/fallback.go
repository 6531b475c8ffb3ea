package inclusion

import (
	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A conversion is a filter of the program's own, with how far it has been relaxed.
type conversion struct {
	*assign.Op
	relaxed, abandoned bool
}

// relaxFilters deals with the conversions that leave a pointer with nothing.
// First raw bytes may pass. If that does not help, the types have misjudged.
func (s *Solver) relaxFilters() {
	var empty []*conversion
	relaxed := false
	for i := range s.conversions {
		c := &s.conversions[i]
		if c.abandoned || pointsSomewhere(s.Set(c.Dst)) || !pointsSomewhere(s.Set(c.Src)) {
			continue
		}
		if empty = append(empty, c); !c.relaxed && c.Move.Kind != objects.ToType && (!s.types.DeclaredOnly || s.Set(c.Src).Len() <= maxMisfits) {
			c.relaxed, relaxed = true, true
			source := c.Src
			if s.Set(source).Len() > maxMisfits { // the numbers in a generic container are no more of this type than its other items
				source = s.newNode()
				s.Add([]assign.Op{{Kind: assign.Address, Dst: source, Src: c.Src}})
			}
			s.Add([]assign.Op{{Kind: assign.Move, Dst: c.Dst, Src: source, Move: objects.Move{Kind: objects.ToType, Pointee: c.Move.Pointee}}})
		}
	}
	for i := 0; i < len(empty) && !relaxed; i++ {
		c := empty[i]
		if c.abandoned = true; c.Site == nil {
			continue // the other members of a union need fit nothing
		}
		s.misfits = append(s.misfits, c.Site)
		if given := s.Set(c.Src); given.Len() <= maxMisfits {
			s.grow(s.find(c.Dst), given)
		} else if !s.types.DeclaredOnly {
			s.insert(c.Dst, signatures.NumberLocation) // unknown to a reader, but it hands nothing to unknown code
		}
	}
}

func pointsSomewhere(set *idset.Set) bool {
	return hasMemory(set) || set.Has(uint32(signatures.UnknownLocation)) || set.Has(uint32(signatures.NumberLocation))
}

func hasMemory(set *idset.Set) bool {
	for id := range set.All {
		if signatures.Location(id).IsMemory() {
			return true
		}
	}
	return false
}

// Misfits lists the expressions whose values fit no object of the type that they are converted to.
func (s *Solution) Misfits() []*syntax.Expr { return s.Early.misfits }
