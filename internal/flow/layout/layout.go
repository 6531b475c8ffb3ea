// Package layout says where in an object a load or a store lies, and which parts
// of a type may hold an address.
package layout

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Cache caches the slots of types.
type Cache struct {
	word            int64
	slots, pointers map[*syntax.Type][]Slot
}

// NewCache returns a cache for a machine whose pointers take word bytes.
func NewCache(word int64) Cache {
	return Cache{word, map[*syntax.Type][]Slot{}, map[*syntax.Type][]Slot{}}
}

// Of lists the slots of t in ascending order. All the elements of an array share theirs.
func (l Cache) Of(t *syntax.Type) []Slot {
	slots, ok := l.slots[t]
	if !ok {
		slots = l.find(t)
		l.slots[t] = slots
	}
	return slots
}

func (l Cache) find(t *syntax.Type) []Slot {
	switch {
	case t.Size >= 0 && t.Size < l.word:
		return nil
	case t.Kind == syntax.StructType:
		var slots []Slot
		for _, field := range t.Fields {
			for _, s := range l.Of(field.Type) {
				if !field.Type.IsAggregate() {
					s.field = field
				}
				s.Region.First += field.Offset
				s.Region.Last += field.Offset
				if field.Bits == 0 {
					slots = append(slots, s)
				}
			}
		}
		return slots
	case t.Kind == syntax.ArrayType:
		return l.ofArray(t)
	case t.Kind == syntax.UnionType && t.Size <= tuning.MaxUnionWords*l.word:
		return l.Words(t.Size)
	default:
		return []Slot{ScalarSlot(t)}
	}
}

// Words cuts some bytes into slots the size of a pointer.
func (l Cache) Words(size int64) []Slot {
	var slots []Slot
	for offset := int64(0); offset < size; offset += l.word {
		slots = append(slots, Slot{Region: signatures.Region{First: offset, Last: offset, Size: min(l.word, size-offset)}})
	}
	return slots
}

func (l Cache) ofArray(t *syntax.Type) []Slot {
	element := t.Elem
	for element.Kind == syntax.ArrayType {
		element = element.Elem
	}
	if element.Size < l.word {
		return []Slot{{Region: signatures.Region{Size: SizeOf(t)}}}
	}
	var slots []Slot
	for _, s := range solidBlocks(l.Of(element)) {
		elements := signatures.Place{Offset: s.Region.First, Stride: element.Size, End: SizeOf(t)}
		slots = append(slots, Slot{elements.Region(s.Region.Size), s.Pointer, s.field})
	}
	return slots
}

// solidBlocks replaces the slots of each array among slots by one slot without
// gaps, since a region has only one stride.
func solidBlocks(slots []Slot) []Slot {
	var blocks []Slot
	for _, s := range slots {
		first, end := s.Region.First, s.Region.End()
		if n := len(blocks); n > 0 && first < blocks[n-1].Region.End() {
			first, end, s = blocks[n-1].Region.First, max(end, blocks[n-1].Region.End()), Slot{}
			blocks = blocks[:n-1]
		}
		blocks = append(blocks, Slot{signatures.Region{First: first, Last: first, Size: end - first}, s.Pointer, s.field})
	}
	return blocks
}

// PointersOf lists the slots of t that are declared as pointers.
func (l Cache) PointersOf(t *syntax.Type) []Slot {
	pointers, ok := l.pointers[t]
	if !ok {
		pointers = slices.DeleteFunc(slices.Clone(l.Of(t)), func(s Slot) bool { return !s.IsPointer() })
		l.pointers[t] = pointers
	}
	return pointers
}

// HoldsPointer reports whether some part of t is declared as a pointer.
func (l Cache) HoldsPointer(t *syntax.Type) bool { return len(l.PointersOf(t)) > 0 }

// MayHoldAddress reports whether some part of t is declared wide enough for one.
func (l Cache) MayHoldAddress(t *syntax.Type) bool {
	for t.Kind == syntax.ArrayType {
		t = t.Elem
	}
	if !t.IsAggregate() {
		return t.Size >= l.word && t.Kind != syntax.FloatType
	}
	return t.Size >= l.word && slices.ContainsFunc(t.Fields, func(f *syntax.Field) bool { return l.MayHoldAddress(f.Type) })
}

// SizeOf is t's size, or Unbounded.
func SizeOf(t *syntax.Type) int64 {
	if t.Size <= 0 {
		return signatures.Unbounded
	}
	return t.Size
}
