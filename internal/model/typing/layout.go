package typing

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A slot is a member that is no struct. Nested structs are taken apart.
type slot struct {
	offset int64
	typ    *syntax.Type
}

func (s slot) end() int64 { return s.offset + max(s.typ.Size, 0) }

func (s slot) isBytes() bool { return s.typ.Kind == syntax.ArrayType && elementOf(s.typ).Size == 1 }

func (tb *Table) slotsOf(t *syntax.Type) []slot {
	if t.Kind != syntax.StructType {
		return []slot{{0, t}}
	}
	slots, ok := tb.slots[t]
	if !ok {
		for _, f := range t.Fields {
			for _, s := range tb.slotsOf(f.Type) {
				// Bit-fields that share their bytes are one slot.
				if s.offset += f.Offset; f.Bits == 0 || len(slots) == 0 || slots[len(slots)-1].end() <= s.offset {
					slots = append(slots, s)
				}
			}
		}
		tb.slots[t] = slots
	}
	return slots
}

// startsWith reports whether all of the struct prefix is laid out as the start of whole.
// An array of bytes in either is like anything.
func (tb *Table) startsWith(whole, prefix *syntax.Type) bool {
	rest, wanted := tb.slotsOf(whole), tb.slotsOf(prefix)
	if len(rest) == 0 || len(wanted) == 0 || rest[0].isBytes() != wanted[0].isBytes() {
		return false
	}
	for _, want := range wanted {
		for len(rest) > 0 && rest[0].offset < want.offset && rest[0].end() <= want.offset {
			rest = rest[1:]
		}
		switch {
		case want.typ.Size <= 0:
		case len(rest) == 0:
			return false
		case want.isBytes() || rest[0].isBytes():
		case rest[0].offset != want.offset || !tb.isLike(rest[0].typ, want.typ, prefix):
			return false
		}
	}
	return true
}

// isLike compares two members. The link of a generic list, which points to its
// own struct, is like any pointer to a struct.
func (tb *Table) isLike(have, want, owner *syntax.Type) bool {
	switch {
	case have.Kind != want.Kind:
		return false
	case have.Kind == syntax.PointerType:
		a, b := tb.Of(have.Elem), tb.Of(want.Elem)
		return a == b || a == Void || b == Void || tb.IsRecord(a) && b == tb.Of(owner)
	case have.Kind == syntax.ArrayType:
		return tb.isLike(have.Elem, want.Elem, owner)
	case isRecord(have):
		return tb.Of(have) == tb.Of(want)
	default:
		return have.Size == want.Size
	}
}

// servesAs reports whether an object of type have is one of the record want, going by its first bytes.
func (tb *Table) servesAs(have, want *syntax.Type) bool {
	switch {
	case isRecord(have) && tb.Of(have) == tb.Of(want):
		return true
	case want.Kind == syntax.UnionType:
		return slices.ContainsFunc(want.Fields, func(f *syntax.Field) bool {
			member := elementOf(f.Type)
			return isRecord(member) && tb.servesAs(have, member)
		})
	default:
		return have.Kind == syntax.StructType && tb.startsWith(have, want)
	}
}

// extends reports whether the record larger has an object of type base at its start.
func (tb *Table) extends(larger, base *syntax.Type) bool {
	return slices.ContainsFunc(tb.partsOf(larger, base), func(p signatures.Place) bool { return p.Offset == 0 })
}

type typePair struct{ outer, inner *syntax.Type }

// partsOf lists the places in an object of type outer where one of the record inner starts.
func (tb *Table) partsOf(outer, inner *syntax.Type) []signatures.Place {
	key := typePair{outer, inner}
	places, ok := tb.parts[key]
	if !ok {
		eachPart(outer, signatures.Place{}, false, func(t *syntax.Type, at signatures.Place, _ bool) {
			if isRecord(t) && !slices.Contains(places, at) && tb.servesAs(t, inner) {
				places = append(places, at)
			}
			if t.Kind == syntax.ArrayType && tb.isMadeOf(inner, elementOf(t)) {
				places = append(places, at.Elements(elementOf(t).Size, cmp.Or(max(t.Size, 0), signatures.Unbounded)))
			}
		})
		if tb.isMadeOf(inner, outer) {
			places = append(places, signatures.Place{}.Elements(outer.Size, signatures.Unbounded))
		}
		tb.parts[key] = places
	}
	return places
}

// isMadeOf reports whether all the members of a struct are pointers of one type, so that an array of those serves as one.
func (tb *Table) isMadeOf(record, pointer *syntax.Type) bool {
	if !pointer.IsPointer() || isStorage(pointer) || record.Kind != syntax.StructType || len(record.Fields) == 0 {
		return false
	}
	return !slices.ContainsFunc(tb.slotsOf(record), func(s slot) bool {
		member := elementOf(s.typ)
		return !member.IsPointer() || tb.Of(member.Elem) != tb.Of(pointer.Elem)
	})
}

// eachPart visits t and every aggregate inside it, with the place that a pointer to it has.
func eachPart(t *syntax.Type, at signatures.Place, openEnded bool, visit func(t *syntax.Type, at signatures.Place, openEnded bool)) {
	if !t.IsAggregate() {
		return
	}
	visit(t, at, openEnded)
	if t.Kind == syntax.ArrayType {
		extent := t.Size
		if extent <= 0 || openEnded {
			extent = signatures.Unbounded
		}
		element := elementOf(t)
		eachPart(element, at.Elements(element.Size, extent), false, visit)
	}
	for _, f := range t.Fields {
		eachPart(f.Type, at.Member(f.Offset), f.OpenEnded, visit)
	}
}

// A byteArray is an array of numbers or of void *, which programs use as storage for other types.
type byteArray struct {
	bytes     signatures.Region
	openEnded bool
}

func isStorage(element *syntax.Type) bool {
	if element.Kind == syntax.UnionType {
		// A union of bytes and numbers is a way to align them.
		return slices.ContainsFunc(element.Fields, func(f *syntax.Field) bool { return f.Type.Kind == syntax.ArrayType && isStorage(elementOf(f.Type)) }) ||
			!slices.ContainsFunc(element.Fields, func(f *syntax.Field) bool { return f.Type.IsAggregate() || f.Type.IsPointer() && !isStorage(f.Type) })
	}
	return element.Kind == syntax.IntegerType || element.Kind == syntax.FloatType ||
		element.IsPointer() && element.Elem.Kind == syntax.VoidType || element.Spelling() == "max_align_t"
}

func (tb *Table) byteArraysOf(outer *syntax.Type) []byteArray {
	arrays, ok := tb.arrays[outer]
	if !ok {
		eachPart(outer, signatures.Place{}, false, func(t *syntax.Type, at signatures.Place, openEnded bool) {
			if t.Kind == syntax.ArrayType && isStorage(elementOf(t)) {
				arrays = append(arrays, byteArray{at.Region(max(t.Size, 1)), openEnded || t.Size <= 0})
			}
		})
		tb.arrays[outer] = arrays
	}
	return arrays
}
