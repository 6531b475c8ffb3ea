package typing

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// maxParts is how many places a pointer to anywhere in an object is narrowed to.
const maxParts = 16

// Fit appends to out what is left of l once it has passed a filter. A location
// that arithmetic has made inexact goes back to where an object of the type starts.
// Unknown is kept: whether it may be of a type depends on what has escaped.
func (tb *Table) Fit(filter objects.Move, l signatures.Location, out []signatures.Location) []signatures.Location {
	o, want := tb.space.Object(l), filter.Pointee
	if filter.Kind == objects.ToCopiedWord {
		b := tb.shapeOf(o)
		if b == nil || tb.space.Place(l) != signatures.Anywhere || b.raw || b.untyped || len(b.views) == 0 ||
			!isRecord(elementOf(b.views[0].Type)) || len(tb.byteArraysOf(b.views[0].Type)) > 0 {
			return append(out, l)
		}
		if tail, ok := tb.TailOf(o); ok {
			return append(out, tb.space.At(o, signatures.Place{Offset: tail}.Elements(1, signatures.Unbounded)))
		}
		return append(out, tb.space.At(o, signatures.Place{Offset: b.views[0].At.Bytes})) // a tag was set and cleared
	}
	if filter.Kind == objects.ToStart {
		return tb.narrow(want, l, out)
	}
	if filter.Kind == objects.ToEntry {
		if tb.shapeOf(o) != nil && !tb.HasKnownLayout(o) {
			return append(out, l)
		}
		filter.Kind = objects.ToOwnType
	}
	if filter.Kind == objects.ToBytes || filter.Kind == objects.ToBytesOfAny {
		if b := tb.shapeOf(o); b != nil && !b.asBytes && tb.space.Place(l).Stride != 1 {
			b.asBytes = true
			tb.widen(o)
		}
		filter.Kind = objects.ToType
	}
	keep := true
	switch tb.space.Kind(o) {
	case signatures.Function:
		keep = want == Code
	case signatures.String:
		keep = want == Numbers || tb.IsRecord(want) && tb.fitsLiteral(want, tb.names.SiteOf(o))
	case signatures.Library:
		if b := tb.shapeOf(o); b != nil {
			return tb.fitIn(b, filter, l, out)
		}
		keep = !tb.IsRecord(want) || tb.isLibraryType(want)
	case signatures.Number:
		keep = !tb.DeclaredOnly && (filter.Kind == objects.ToType || filter.Kind == objects.ToStoredType && !tb.IsPrivate(want))
	case signatures.Variable, signatures.Heap, signatures.Stack:
		if b := tb.shapeOf(o); b != nil {
			return tb.fitIn(b, filter, l, out)
		}
	default:
	}
	if keep {
		return append(out, l)
	}
	return out
}

// narrow drops nothing, but takes an inexact place back to where a want starts, if one does.
func (tb *Table) narrow(want Pointee, l signatures.Location, out []signatures.Location) []signatures.Location {
	o, at := tb.space.Object(l), tb.space.Place(l)
	if b := tb.blocks.Get(o); b != nil && !b.raw && tb.isTrusted(want) {
		t := tb.records[want].definitions[0]
		if parts := tb.partsAt(b, t, at); len(parts) == 1 && isInexact(at, t) {
			l = tb.space.At(o, parts[0])
		}
	}
	return append(out, l)
}

// fitsLiteral allows a struct of plain numbers to be laid over a string.
func (tb *Table) fitsLiteral(want Pointee, literal *syntax.Expr) bool {
	return !tb.isTrusted(want) || slices.ContainsFunc(tb.records[want].definitions, func(t *syntax.Type) bool {
		if !tb.isPlain(t) {
			return false
		}
		tb.Literals.Of(literal)
		return t.Size <= literal.Type.Size
	})
}

func (tb *Table) fitIn(b *Block, filter objects.Move, l signatures.Location, out []signatures.Location) []signatures.Location {
	at, want := tb.space.Place(l), filter.Pointee
	if !tb.IsRecord(want) {
		if tb.fitsScalar(b, filter, l) {
			return append(out, l)
		}
		return out
	}
	if !tb.isTrusted(want) || b.raw {
		return append(out, l)
	}
	if b.untyped && filter.Kind == objects.ToStoredType && tb.rawOf(tb.space.Object(l)).isShapeless {
		filter.Kind = objects.ToType
	}
	isRaw, atStart := false, false
	var parts []signatures.Place
	for _, t := range tb.records[want].definitions {
		found := tb.partsAt(b, t, at)
		if len(found) > 0 && tb.DeclaredOnly && t.Kind == syntax.StructType && t.Size <= b.views[0].Type.Size && !tb.hasPart(b, want) {
			found = nil
		}
		if len(found) > 0 && !isInexact(at, t) && !b.crosses(at, found) {
			return append(out, l)
		}
		parts = append(parts, found...)
		atStart = atStart || slices.ContainsFunc(found, func(p signatures.Place) bool { return p.Offset == b.views[0].At.Bytes })
		isRaw = isRaw || !atStart && tb.isRawAt(b, at, t) && tb.passesRaw(tb.space.Object(l), t, filter)
	}
	keep := len(parts) > maxParts || filter.Kind != objects.ToOwnType && slices.ContainsFunc(tb.records[want].standIns, func(s standIn) bool {
		return slices.ContainsFunc(tb.records[s.other].definitions, func(t *syntax.Type) bool {
			return (s.offset != 0 || !atStart) && len(tb.partsAt(b, t, at.Member(s.offset))) > 0 && (len(tb.slotsOf(t)) > 1 || tb.hasPart(b, s.other))
		})
	})
	if tail, ok := tb.TailOf(tb.space.Object(l)); ok && isRaw && !keep && at == signatures.Anywhere && !slices.ContainsFunc(tb.byteArraysOf(b.views[0].Type), func(a byteArray) bool { return !a.openEnded }) {
		parts = append(parts, signatures.Place{Offset: tail}.Elements(1, signatures.Unbounded))
	} else if keep || isRaw {
		return append(out, l)
	}
	for _, p := range parts {
		out = append(out, tb.space.At(tb.space.Object(l), p))
	}
	return out
}

// crosses reports whether a place steps through a block in strides that are not those of its parts.
func (b *Block) crosses(at signatures.Place, parts []signatures.Place) bool {
	return !at.IsExact() && at.Width == 0 && !slices.ContainsFunc(parts, func(p signatures.Place) bool {
		return at.Stride%cmp.Or(p.Stride, max(b.views[0].Type.Size, 1)) == 0
	})
}

func isInexact(at signatures.Place, t *syntax.Type) bool {
	return !at.IsExact() && at.Width == 0 && at.Stride < t.Size
}

// partsAt lists the places where an object of the record t starts, among those that at stands for.
func (tb *Table) partsAt(b *Block, t *syntax.Type, at signatures.Place) []signatures.Place {
	var found []signatures.Place
	bytes := at.Region(1)
	for _, v := range b.views {
		parts := tb.partsOf(v.Type, t)
		if b.open && !b.isChunk && isRecord(v.Type) && b.hasRoomFor(t) && tb.extends(t, v.Type) && !b.isLink(v) {
			parts = append(slices.Clip(parts), signatures.Place{})
		}
		for _, p := range parts {
			one := shifted(p, v.At.Bytes)
			each := one
			if !b.single && p.IsExact() && !objects.EndsOpen(v.Type) {
				each = signatures.Place{Offset: v.At.Bytes}.Elements(v.Type.Size, signatures.Unbounded).Member(p.Offset)
			}
			// An inner array of every element is not worth a place of its own.
			if inLaterElement := !b.single && !p.IsExact() && bytes.End() > v.At.Bytes+v.Type.Size; inLaterElement {
				each = at
			}
			if !each.Region(1).Overlaps(bytes) {
				continue
			}
			if !b.array {
				each = one
			}
			if !slices.Contains(found, each) {
				found = append(found, each)
			}
		}
	}
	return found
}

func shifted(p signatures.Place, bytes int64) signatures.Place {
	if p.Offset += bytes; !p.IsExact() {
		p.Start, p.End = p.Start+bytes, min(p.End+bytes, signatures.Unbounded)
	}
	return p
}

// fitsScalar is lenient where a program converts a pointer: it may read any object as numbers, and link it into a free list.
func (tb *Table) fitsScalar(b *Block, filter objects.Move, l signatures.Location) bool {
	o, at, want := tb.space.Object(l), tb.space.Place(l), filter.Pointee
	switch {
	case want == Code:
		return false
	case want == Pointers || b.raw || b.untyped && filter.Kind != objects.ToKnownType && filter.Kind != objects.ToOwnType:
		if want == Numbers && b.untyped {
			tb.rawOf(o).numbers = true
		}
		return true
	case want == Numbers:
		return filter.Kind == objects.ToType || !tb.startsRecord(b, at, filter.Kind == objects.ToOwnType)
	}
	word := at.Region(tb.names.Program.PointerSize)
	room, start := tb.RoomFor(o, word, tb.records[want].element)
	if room == InMember && !b.bytes && !b.untyped {
		return true
	}
	if !b.bytes && !b.untyped && (room != InBytes || word.End() <= start) {
		return false
	}
	raw := tb.rawOf(o)
	if filter.Kind == objects.ToType && !raw.pointers {
		if raw.pointers = true; raw.refused {
			tb.widen(o)
		}
	}
	raw.refused = raw.refused || !raw.pointers
	return raw.pointers
}

// startsRecord reports whether a place is the start of a struct that holds pointers, and begins with no array.
// With orNumber it must begin with no number either, since a pointer to that has the struct's address.
func (tb *Table) startsRecord(b *Block, at signatures.Place, orNumber bool) (found bool) {
	for _, v := range b.views {
		eachPart(v.Type, signatures.Place{Offset: v.At.Bytes}, false, func(t *syntax.Type, start signatures.Place, _ bool) {
			if start.Offset == at.Offset && isRecord(t) && !isInexact(at, t) && at.Width == 0 && !tb.isPlain(t) {
				first := tb.slotsOf(t)[0].typ
				found = found || first.Kind != syntax.ArrayType && (!orNumber || tb.Of(first) != Numbers)
			}
		})
	}
	isTable := !orNumber && b.Type != nil && b.Type.IsPointer() && at.Offset == 0 && at.Stride != 1
	return (found || isTable) && !b.untyped
}

// isLink reports whether v has one member, and its bytes are also used as a larger struct.
// Then it is the link of a free list, and no header that other structs extend.
func (b *Block) isLink(v View) bool {
	return slices.ContainsFunc(b.views, func(w View) bool { return w.At == v.At && w.Type.Size > v.Type.Size && len(v.Type.Fields) == 1 })
}

// hasPart goes by name, since a struct of one member is laid out as the start of too many others.
func (tb *Table) hasPart(b *Block, p Pointee) (found bool) {
	for _, v := range b.views {
		eachPart(v.Type, signatures.Place{}, false, func(t *syntax.Type, _ signatures.Place, _ bool) { found = found || tb.Of(t) == p })
	}
	return found
}
