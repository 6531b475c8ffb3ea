package inclusion

import (
	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// Past its budget the solver caps every set. What overflows is treated as if
// unknown code had it, and unknown takes its place. A set then changes only so
// often, so the rest of the work is in step with the size of the program.
type overflow struct {
	maxSet     int      // zero until the budget is spent
	overflowed []bool   // by object
	unreleased []uint32 // the starts of those that have just done so
	capping    []uint32 // room for one set
}

func (s *Solver) isCapped() bool { return s.maxSet > 0 }

// capSets starts to cap. Unknown may now stand for an object of any type.
func (s *Solver) capSets(size int) {
	s.maxSet = size
	s.types.Doubt()
	s.link(s.exposed, s.receivers[assign.KnownMembers])
	for _, o := range s.objects {
		if o != nil {
			s.loseIfPooled(o)
		}
	}
}

func (s *Solver) hasOverflowed(o signatures.Object) bool {
	return int(o) < len(s.overflowed) && s.overflowed[o]
}

func (s *Solver) lose(o signatures.Object) {
	if !s.hasOverflowed(o) {
		s.overflowed = append(s.overflowed, make([]bool, max(0, int(o)+1-len(s.overflowed)))...)
		s.overflowed[o], s.unreleased = true, append(s.unreleased, uint32(s.space.Start(o)))
	}
}

// loseIfPooled gives up the objects that share bytes, since what is written to one through unknown may be read from another.
func (s *Solver) loseIfPooled(o *object) {
	if s.isCapped() && o.role != 0 && o.role != newPiece {
		s.lose(o.id)
	}
}

// capped returns what a node keeps of a set.
func (s *Solver) capped(set *idset.Set) *idset.Set {
	if s.externals > 0 && (set.Len() > s.maxSet || set.Has(uint32(s.caller))) {
		set = s.withoutExternals(set)
	}
	isFull := set.Len() > s.maxSet
	if !isFull && !set.Has(uint32(signatures.UnknownLocation)) {
		return set
	}
	kept, hasOwn := append(s.capping[:0], uint32(signatures.UnknownLocation)), false
	for id := range set.All {
		l := signatures.Location(id)
		if l.IsMemory() && !s.isExternal(l) {
			o := s.space.Object(l)
			if hasOwn = true; isFull {
				s.lose(o)
			}
			if s.hasOverflowed(o) {
				continue
			}
		}
		kept = append(kept, id)
	}
	if s.capping = kept; !hasOwn {
		return set
	}
	return s.pool.Of(kept...)
}

// withoutExternals puts all of the caller's memory in place of the pieces that got names before the cap.
func (s *Solver) withoutExternals(set *idset.Set) *idset.Set {
	kept := s.capping[:0]
	for id := range set.All {
		if s.isExternal(signatures.Location(id)) {
			id = uint32(s.caller)
		}
		kept = append(kept, id)
	}
	s.capping = kept
	return s.pool.Of(kept...)
}

// releaseOverflow hands the objects that have left their sets to unknown code.
func (s *Solver) releaseOverflow() {
	for len(s.unreleased) > 0 {
		starts := s.pool.Of(s.unreleased...)
		s.unreleased = s.unreleased[:0]
		s.release(starts, &assign.Op{Kind: assign.Escape, Reach: assign.AllBytes})
	}
}

// isLost reports whether all of the object at l is unknown code's, so that it needs no more cells.
func (s *Solver) isLost(l signatures.Location) bool {
	o := s.space.Object(l)
	return s.hasOverflowed(o) && !s.object(o).fixed
}

// forget stands in for a copy that would make many cells: the value escapes, and the room holds unknown.
func (s *Solver) forget(t transfer) {
	s.link(t.node, s.receivers[assign.KnownMembers])
	s.insert(s.cell(t.to, foreignBytes(t.room()), true), signatures.UnknownLocation)
}

// byType returns, for each struct that only comes from typed objects, those that unknown may stand for.
func (s *Solver) byType() map[string]*idset.Set {
	var open, stored []typing.Pointee
	for _, cast := range s.program.Casts {
		source := s.Set(cast.Src)
		isUnknown := source.Has(uint32(signatures.UnknownLocation))
		if cast.Kind == typing.FromMemory && isUnknown {
			stored = append(stored, cast.To)
		} else if cast.Kind == typing.FromBytes && (isUnknown || !s.allFit(s.Set(cast.Dst), cast.To)) {
			open = append(open, cast.To)
		}
	}
	var escaped []signatures.Object
	for _, o := range s.objects {
		if o != nil && o.escaped {
			escaped = append(escaped, o.id)
		}
	}
	sets := map[string]*idset.Set{}
	for p, locations := range s.types.Instances(escaped, open, stored) {
		ids := []uint32{uint32(signatures.NullLocation)}
		for _, l := range locations {
			ids = append(ids, uint32(l))
		}
		sets[s.types.Key(p)] = s.pool.Of(ids...)
	}
	return sets
}

func (s *Solver) allFit(set *idset.Set, p typing.Pointee) bool {
	for id := range set.All {
		if l := signatures.Location(id); (l.IsMemory() || l == signatures.NumberLocation) && !s.types.IsInstance(l, p) {
			return false
		}
	}
	return true
}
