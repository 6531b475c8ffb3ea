package inclusion

import (
	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// Text passes through every kind of buffer, so a pointer that got into it would reach them all.
// This file keeps copies of text from the members of structs.

// isOfText reports whether one side of a copy of characters is a pointer to all sorts of text.
func (s *Solver) isOfText(op *assign.Op, written bool) bool {
	side := op.Src
	if written {
		side = op.Dst
	}
	return (op.OfText || op.Resizes && s.areCharacters(s.Set(op.Dst))) && s.isGeneric(s.Set(side))
}

func (s *Solver) areCharacters(blocks *idset.Set) bool {
	for id := range blocks.All {
		if b := s.types.BlockOf(s.space.Object(signatures.Location(id))); b == nil || b.Type == nil || b.Type.Size != 1 {
			return false
		}
	}
	return blocks != nil && !s.types.Ignore
}

// textIn drops the structs that have come into a set of strings through some container or union.
func (s *Solver) textIn(pointers *idset.Set) *idset.Set {
	var ids []uint32
	for id := range s.pool.Minus(pointers, s.judgedForText).All {
		l := signatures.Location(id)
		o := s.space.Object(l)
		if _, hasTail := s.types.TailOf(o); s.types.HoldsNoText(o) && (!hasTail || s.space.Start(o) == l) {
			ids = append(ids, id)
		}
	}
	s.judgedForText, s.notText = s.pool.Union(s.judgedForText, pointers), s.pool.Union(s.notText, s.pool.Of(ids...))
	return s.pool.Minus(pointers, s.notText)
}

// confineText keeps a copy of characters to the tail of a struct that has one.
// It fails for other code's memory, where text holds none of the program's addresses.
func (s *Solver) confineText(l signatures.Location, op *assign.Op, bytes *signatures.Region) bool {
	o := s.space.Object(l)
	if s.space.Kind(o) == signatures.Unknown || s.types.IsLibraryData(o) {
		return op.Size != signatures.Unbounded || s.isCapped() && l == signatures.UnknownLocation
	}
	if tail, ok := s.types.TailOf(o); ok && s.space.Start(o) != l && (op.Size == signatures.Unbounded || bytes.Stride == 1) {
		*bytes = blockAt(signatures.Place{Offset: tail}.Elements(1, signatures.Unbounded), op.Access)
	}
	return true
}
