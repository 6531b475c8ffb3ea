package typing

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Raw bytes take a type where the program converts a pointer to them, and keep
// it. A pointer that comes out of a tagged value or a generic container gives
// them none: else every string that shares a void * with a struct would be one.

// rawTypes is what the raw bytes of one object have been converted to.
type rawTypes struct {
	types    []*syntax.Type
	tried    map[*syntax.Type]int // how many of them a type is no part of, or -1 if it is of one
	pointers bool                 // an array of them
	numbers  bool
	// isShapeless is set if nothing else gives the block a type, so that it takes any.
	isShapeless bool
	refused     bool // some filter has dropped them for want of a type
}

func (tb *Table) rawOf(o signatures.Object) *rawTypes {
	if tb.raw.Get(o) == nil {
		*tb.raw.At(o) = &rawTypes{tried: map[*syntax.Type]int{}}
	}
	return tb.raw.Get(o)
}

// Settle is called when the conversions have shown all they can. A block that
// none has typed then takes the types that it is read from memory as.
func (tb *Table) Settle() {
	for i, raw := range tb.raw {
		o := signatures.Object(i)
		if b := tb.blocks.Get(o); raw != nil && b != nil && b.untyped && !b.isChunk && raw.refused && !raw.isShapeless && !raw.numbers && len(raw.types) == 0 {
			raw.isShapeless = true
			tb.widen(o)
		}
	}
}

// passesRaw reports whether the raw bytes of o may be a t. Once they pass a ToType they are.
func (tb *Table) passesRaw(o signatures.Object, t *syntax.Type, filter objects.Move) bool {
	raw, convert := tb.rawOf(o), filter.Kind == objects.ToType || filter.Kind == objects.ToStoredType && tb.isPlain(t)
	if b := tb.shapeOf(o); tb.DeclaredOnly && !tb.isPlain(t) && (!b.untyped || b.isChunk) {
		convert = false
	}
	if convert && !slices.Contains(raw.types, t) {
		if raw.types = append(raw.types, t); raw.refused {
			tb.widen(o)
		}
	}
	tried := raw.tried[t]
	passes := tried < 0 || slices.ContainsFunc(raw.types[tried:], func(has *syntax.Type) bool { return len(tb.partsOf(has, t)) > 0 || tb.mayGrowInto(has, t) })
	if raw.tried[t] = len(raw.types); passes {
		raw.tried[t] = -1
	}
	raw.refused = raw.refused || !passes
	return passes
}

// mayGrowInto reports whether raw bytes that hold a header may hold all of t.
// A few numbers or one link start many structs by chance, so those must be t's own first member.
func (tb *Table) mayGrowInto(header, t *syntax.Type) bool {
	if !tb.extends(t, header) {
		return false
	}
	first := t
	for isRecord(first) && len(first.Fields) > 0 && tb.Of(first) != tb.Of(header) {
		first = first.Fields[0].Type
	}
	return isRecord(first) || !tb.isPlain(header) && len(tb.slotsOf(header)) > 1 || tb.isPlain(t)
}

// isPlain reports whether t holds only numbers, as the header of a file or a packet does.
func (tb *Table) isPlain(t *syntax.Type) bool {
	plain, known := tb.plain[t]
	if !known {
		plain = !slices.ContainsFunc(tb.slotsOf(t), func(s slot) bool {
			element := elementOf(s.typ)
			return element.IsPointer() || element.Kind == syntax.StructType && !tb.isPlain(element) ||
				slices.ContainsFunc(element.Fields, func(f *syntax.Field) bool { return !tb.isPlain(f.Type) })
		})
		tb.plain[t] = plain
	}
	return plain
}

// isRawAt reports whether an object of type t may lie in untyped bytes at a place.
func (tb *Table) isRawAt(b *Block, at signatures.Place, t *syntax.Type) bool {
	if b.bytes || b.untyped || len(b.views) == 0 {
		return b.bytes || b.untyped && b.hasRoomFor(t)
	}
	bytes, end := at.Region(1), int64(0)
	for _, v := range b.views {
		end = max(end, v.At.Bytes+v.Type.Size)
		inner := bytes
		if inner.First, inner.Last = bytes.First-v.At.Bytes, bytes.Last-v.At.Bytes; inner.First < 0 && at.IsExact() {
			continue
		}
		if objects.EndsOpen(v.Type) && !at.IsExact() && at.Stride > 1 {
			last := v.Type.Fields[len(v.Type.Fields)-1]
			if element := elementOf(last.Type); at.Start == v.At.Bytes+last.Offset && at.Stride == element.Size && !isStorage(element) {
				return false
			}
		}
		for _, array := range tb.byteArraysOf(v.Type) {
			if array.openEnded && b.open {
				array.bytes.Size = signatures.Unbounded
			}
			if (array.bytes.Size >= t.Size || t.Kind == syntax.UnionType) && array.bytes.Overlaps(inner) {
				return true
			}
		}
	}
	return b.open && bytes.End() > end || bytes.First < slices.MinFunc(b.views, func(v, w View) int { return int(v.At.Bytes - w.At.Bytes) }).At.Bytes
}

// IsRaw reports whether o is a block that was made with no struct type.
func (tb *Table) IsRaw(o signatures.Object) bool {
	b := tb.blocks.Get(o)
	return b != nil && !b.raw && (b.untyped || b.bytes)
}

// ForgetRaw takes from raw bytes the types that they have been given, before a solver starts again.
func (tb *Table) ForgetRaw() { clear(tb.raw) }
