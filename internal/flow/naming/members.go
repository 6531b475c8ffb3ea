package naming

import (
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// fields names the member that l lies in: of the pointer's own type if there
// is one at that byte, and else the outermost.
func (d *Describer) fields(l signatures.Location, to pointee) []string {
	at, placed := d.typedPlace(l)
	t := d.TypeOf(d.Space.Object(l))
	if !placed || t == nil || !t.IsAggregate() || t.Size <= 0 || at.Offset >= t.Size {
		return nil
	}
	if path, ok := unalignedInArray(t, at); ok {
		return path
	}
	if to != (pointee{}) {
		if path, found := objects.PathTo(t, at, func(t *syntax.Type) bool { return shapeOf(t) == to }); shapeOf(found) == to {
			return path
		}
	}
	path, _ := objects.Path(t, at, false)
	return path
}

// unalignedInArray returns the path to the array that a place lies in, if the
// place is not the same member of each element.
func unalignedInArray(t *syntax.Type, at signatures.Place) ([]string, bool) {
	if at.IsExact() || at.Stride%t.Size == 0 {
		return nil, false
	}
	start := signatures.Place{Offset: at.Start}
	path, array := objects.PathTo(t, start, func(t *syntax.Type) bool {
		return t.Kind == syntax.ArrayType && (t.Size == at.End-at.Start || at.End == signatures.Unbounded && at.Start > 0)
	})
	if array.Kind != syntax.ArrayType {
		// The path follows one member of a union, and the array may be another.
		isAround := func(t *syntax.Type) bool { return t.Kind == syntax.UnionType && t.Size >= at.End-at.Start }
		if path, union := objects.PathTo(t, start, isAround); isAround(union) {
			return path, true
		}
		return nil, true
	}
	for array.Kind == syntax.ArrayType {
		array = array.Elem
	}
	return path, at.Stride%max(array.Size, 1) != 0
}
