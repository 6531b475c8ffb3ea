package typing

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Room says where in an object a copy of bytes may leave a pointer.
type Room uint8

// The kinds of Room.
const (
	NoRoom   Room = iota
	InMember      // in one that is declared to hold it
	InBytes       // only in raw bytes, which start at the offset that RoomFor gives
)

// Integer stands for an address in an integer, in place of the type that a pointer points to.
const Integer Pointee = -1

// RoomFor says where some bytes of o can hold a pointer to p.
func (tb *Table) RoomFor(o signatures.Object, bytes signatures.Region, p Pointee) (room Room, start int64) {
	b := tb.shapeOf(o)
	switch {
	case tb.IsLibraryData(o) && bytes.Size > tb.names.Program.PointerSize:
		return NoRoom, 0
	case b == nil || b.untyped || b.bytes:
		return InMember, 0
	case len(b.views) == 0:
		return NoRoom, 0
	}
	start, end := signatures.Unbounded, int64(0)
	for _, v := range b.views {
		end = max(end, v.At.Bytes+v.Type.Size)
		inner := bytes
		inner.First, inner.Last = bytes.First-v.At.Bytes, bytes.Last-v.At.Bytes
		switch size := max(v.Type.Size, 1); {
		case b.single || inner.End() <= size:
		case inner.Stride%size == 0 && inner.First >= 0 && inner.First%size+inner.Size <= size:
			inner = signatures.Place{Offset: inner.First % size}.Region(inner.Size)
		case inner.Stride != 0 || inner.Size > size:
			inner = signatures.Everything
		}
		if tb.holds(memberQuestion{v.Type, inner, int64(p)}) {
			return InMember, 0
		}
		for _, array := range tb.byteArraysOf(v.Type) {
			if array.bytes.Size >= tb.names.Program.PointerSize && array.bytes.Overlaps(inner) || array.openEnded && b.open {
				start = min(start, v.At.Bytes+array.bytes.First)
			}
		}
	}
	if b.open && bytes.End() > end {
		start = min(start, end)
	}
	if start == signatures.Unbounded {
		return NoRoom, 0
	}
	return InBytes, start
}

// A memberQuestion asks whether some bytes of a type have a member for a pointer to a Pointee.
type memberQuestion struct {
	holder  *syntax.Type
	bytes   signatures.Region
	pointee int64 // as wide as the rest, so that all is hashed in one piece
}

func (tb *Table) holds(q memberQuestion) bool {
	answer, known := tb.holders[q]
	if !known {
		answer = tb.hasMemberFor(q.holder, signatures.Place{}, q.bytes, Pointee(q.pointee))
		tb.holders[q] = answer
	}
	return answer
}

func (tb *Table) hasMemberFor(t *syntax.Type, at signatures.Place, bytes signatures.Region, p Pointee) bool {
	switch {
	case t.Size > 0 && !at.Region(t.Size).Overlaps(bytes) && t.Kind != syntax.StructType:
		return false
	case t.Kind == syntax.ArrayType:
		return tb.hasMemberFor(elementOf(t), at.Elements(elementOf(t).Size, signatures.Unbounded), bytes, p)
	case t.IsPointer():
		return p != Integer && tb.mayBeCopiedTo(p, tb.Of(t.Elem)) || bytes.Size == t.Size && p == Integer
	case isRecord(t):
		return slices.ContainsFunc(t.Fields, func(f *syntax.Field) bool { return tb.hasMemberFor(f.Type, at.Member(f.Offset), bytes, p) })
	default:
		// An integer holds an address that is copied to it alone.
		return (p == Integer || bytes.Size == t.Size) && t.Size >= tb.names.Program.PointerSize
	}
}

// mayBeCopiedTo reports whether the bytes of a pointer to one type make sense as a pointer to another.
func (tb *Table) mayBeCopiedTo(from, to Pointee) bool {
	if from == to || from == Void || to == Void || tb.isPointers(from) && tb.isPointers(to) && min(from, to) == Pointers {
		return true
	}
	if !tb.IsRecord(from) || !tb.IsRecord(to) {
		return false
	}
	if !tb.isTrusted(from) || !tb.isTrusted(to) {
		return true
	}
	a, b := tb.records[from].definitions[0], tb.records[to].definitions[0]
	return tb.extends(a, b) || tb.extends(b, a)
}

// shapeOf returns the types of a variable, a block or a mapping, and nil for any other object.
func (tb *Table) shapeOf(o signatures.Object) *Block {
	b := tb.blocks.Get(o)
	if b != nil {
		return b
	}
	if v := tb.names.VariableOf(o); v != nil {
		b = &Block{views: []View{{Type: v.Type}}, single: true, limit: signatures.Unbounded}
		b.raw = slices.Contains(tb.Raw, elementOf(v.Type).Spelling())
		b.untyped = b.raw
		b.open = tb.space.Size(o) == signatures.Unbounded && isRecord(v.Type)
		*tb.blocks.At(o) = b
	} else if tb.space.Kind(o) == signatures.Library && !tb.IsLibraryData(o) {
		b = &Block{untyped: true, open: true, limit: signatures.Unbounded}
		*tb.blocks.At(o) = b
	}
	return b
}

// MayStandFor reports whether a pointer to one type is of any use when it is read as a pointer to another.
func (tb *Table) MayStandFor(a, b Pointee) bool {
	return tb.IsRecord(a) && tb.IsRecord(b) || tb.isPointers(a) && tb.isPointers(b) || tb.IsRecord(a) && tb.isPointers(b) || tb.isPointers(a) && tb.IsRecord(b)
}

// TailOf returns where the bytes after the header of a block start, if it is a struct that may have any.
func (tb *Table) TailOf(o signatures.Object) (int64, bool) {
	b := tb.blocks.Get(o)
	if b == nil || !b.open || b.array || b.untyped || len(b.views) != 1 || !isRecord(b.views[0].Type) {
		return 0, false
	}
	v := b.views[0]
	if objects.EndsOpen(v.Type) {
		return v.At.Bytes + v.Type.Fields[len(v.Type.Fields)-1].Offset, true
	}
	return v.At.Bytes + v.Type.Size, true
}

// HasOnlyMembers reports whether o is a variable or block with no raw bytes after or around its declared parts.
func (tb *Table) HasOnlyMembers(o signatures.Object) bool {
	b := tb.shapeOf(o)
	return b != nil && !b.untyped && !b.bytes && len(b.views) > 0 && (!b.open || b.array || b.views[0].Type.IsPointer()) &&
		elementOf(b.views[0].Type).Size > 1
}

// HoldsNoText reports whether o has a declared type that is no array of characters, and is never converted to one.
// Any text in it then lies in its character arrays or its tail.
func (tb *Table) HoldsNoText(o signatures.Object) bool {
	b := tb.shapeOf(o)
	return b != nil && !b.asBytes && !b.untyped && !b.bytes && len(b.views) > 0 && (b.views[0].Type.IsPointer() || !isStorage(elementOf(b.views[0].Type)))
}

// IsSeenAsBytes reports whether o may be more than text, and the program converts its address to a char pointer.
func (tb *Table) IsSeenAsBytes(o signatures.Object) bool {
	b := tb.blocks.Get(o)
	return b != nil && b.asBytes && (b.untyped || len(b.views) > 0 && elementOf(b.views[0].Type).Size > 1 || b.Type != nil && b.Type.Size > 1)
}

// HasKnownLayout reports whether o is a variable or block of structs, at offsets that are known.
func (tb *Table) HasKnownLayout(o signatures.Object) bool {
	b := tb.shapeOf(o)
	return b != nil && !b.untyped && !b.bytes && b.Offset == 0 && len(b.views) > 0 && isRecord(elementOf(b.views[0].Type))
}
