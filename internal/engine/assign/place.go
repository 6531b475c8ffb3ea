package assign

import (
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// Apply appends to out the locations that l may move to. It keeps one location
// for an object whose parts need no telling apart, and none for a member past
// the object's end, which only a pointer of another type can ask for. A list's head that is
// taken for an entry leads nowhere, since the link of an entry stands for the heads too.
func (p *Program) Apply(m objects.Move, l signatures.Location, out []signatures.Location) []signatures.Location {
	space := p.Names.Space
	o := space.Object(l)
	switch kind := space.Kind(o); {
	case m.Kind == objects.ToHead && l.IsMemory():
		return append(out, space.Beside(o))
	case m.Kind == objects.ToHead, space.IsBeside(l) && !m.IsFilter():
		return out
	case m.Kind == objects.ToChunks, space.IsBeside(l):
		return append(out, l)
	case m.IsFilter():
		return p.Types.Fit(m, l, out)
	case kind == signatures.String || kind == signatures.Library || l == signatures.NumberLocation:
		return append(out, l)
	case l.IsMemory() && m.Kind == objects.ToMember && space.Place(l).Member(m.Bytes).Offset > space.Size(o):
		return out
	case m.Kind == objects.ByBytes && m.Pointee != typing.Void && l.IsMemory() && p.Types.HasKnownLayout(o) && space.Place(l).IsExact() && space.Place(l).Offset+m.Bytes < 0:
		return out // no struct starts before its object
	case m.Kind == objects.ByElements && l.IsMemory():
		if near, ok := p.Types.Step(m, l); ok {
			return append(out, near)
		}
	}
	return m.Apply(space, l, out)
}

// Region returns the bytes that an access touches through a pointer to place.
// One of unknown size stays in the array that it starts in.
func (a Access) Region(place signatures.Place) signatures.Region {
	if a.Offset != 0 {
		place = place.Member(a.Offset)
	}
	if a.Size == signatures.Unbounded && !place.IsExact() {
		return signatures.Region{First: place.Offset, Last: place.Offset, Size: max(place.End-place.Offset, 1)}
	}
	return place.Region(a.Size)
}
