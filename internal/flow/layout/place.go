package layout

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// AccessTo is the access to one slot of the object at p.
func AccessTo(p Place, part Slot) Access {
	p.Offset += part.Region.First
	return Access{p, part.Region.End() - part.Region.First}
}

// An Access is a read or a write of size bytes.
type Access struct {
	Place
	Size int64
}

// A Place is where an lvalue lies: in a register, or some bytes past where a pointer points.
type Place struct {
	Register *syntax.Variable // or nil, if it is in memory
	Pointer  dataflow.Set
	Offset   int64

	Field   *syntax.Field // the member that the lvalue ends in, if any
	InUnion bool          // a union that may hold an address lies on the way
	Named   bool          // it is a whole variable
	Type    *syntax.Type  // of the access, if it is a pointer
}

// RegionAt is the bytes of a slot of the object at a place.
func RegionAt(at signatures.Place, part signatures.Region) signatures.Region {
	switch {
	case part == EverySlot.Region:
		return at.Rest()
	case at.Width > 0:
		return at.Region(part.End())
	case at.IsExact() || part.Stride != 0:
		return at.Region(1).Within(part)
	default:
		return at.Member(part.First).Region(part.Size)
	}
}
