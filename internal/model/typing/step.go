package typing

import (
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Step returns where indexing may take a pointer to a member that is in no array: to that member, and to those
// of its kind that lie right beside it. It fails for any other place, from which a step may go anywhere.
func (tb *Table) Step(step objects.Move, l signatures.Location) (signatures.Location, bool) {
	o, at := tb.space.Object(l), tb.space.Place(l)
	if step.Pointee == Void || !at.IsExact() || at.Offset <= 0 {
		return l, false
	}
	b := tb.shapeOf(o)
	if b == nil || b.untyped || b.bytes || len(b.views) != 1 || b.views[0].At.Bytes != 0 {
		return l, false
	}
	isAlike := func(t *syntax.Type) bool {
		return t.Size == step.Bytes && t.Kind != syntax.ArrayType && (tb.Of(t) == step.Pointee || t.IsPointer() && tb.isPointers(step.Pointee))
	}
	start, end, ok := runAt(b.views[0].Type, at.Offset, isAlike)
	if !ok {
		return l, false
	}
	if end-start > step.Bytes {
		l = tb.space.At(o, signatures.Place{Offset: start}.Elements(step.Bytes, end-start))
	}
	return l, true
}

// runAt finds the adjacent members of the struct t that are alike, around one that starts at an offset.
// A run that may go on in an array, or in what follows the struct, is none.
func runAt(t *syntax.Type, offset int64, isAlike func(*syntax.Type) bool) (start, end int64, ok bool) {
	if t.Kind != syntax.StructType {
		return 0, 0, false
	}
	for i, f := range t.Fields {
		if offset < f.Offset || offset >= f.Offset+f.Type.Size {
			continue
		}
		if offset != f.Offset || !isAlike(f.Type) {
			start, end, ok = runAt(f.Type, offset-f.Offset, isAlike)
			return f.Offset + start, f.Offset + end, ok && start > 0
		}
		first, last := i, i
		for first > 0 && isAlike(t.Fields[first-1].Type) {
			first--
		}
		for last+1 < len(t.Fields) && isAlike(t.Fields[last+1].Type) {
			last++
		}
		isOpen := last+1 == len(t.Fields) || t.Fields[last+1].Type.IsAggregate() && isAlike(elementOf(t.Fields[last+1].Type))
		return t.Fields[first].Offset, t.Fields[last].Offset + f.Type.Size, !isOpen
	}
	return 0, 0, false
}
