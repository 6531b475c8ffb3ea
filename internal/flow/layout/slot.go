package layout

import (
	"cmp"

	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Slot is a part of a type that may hold an address. Slots do not overlap.
type Slot struct {
	Region  signatures.Region
	Pointer *syntax.Type  // if it is declared as one
	field   *syntax.Field // the member that it is, if any
}

// IsPointer reports whether the slot is declared as one.
func (s Slot) IsPointer() bool { return s.Pointer != nil }

// In returns p as the place of this slot in it.
func (s Slot) In(p Place) Place {
	p.Type, p.Field = s.Pointer, cmp.Or(s.field, p.Field)
	return p
}

// ScalarSlot is the one slot of a scalar type.
func ScalarSlot(t *syntax.Type) Slot {
	s := Slot{Region: signatures.Region{Size: SizeOf(t)}}
	if t.IsPointer() {
		s.Pointer = t
	}
	return s
}

// VoidPointer is the type of a pointer that the source gives none.
var VoidPointer = &syntax.Type{Kind: syntax.PointerType, Elem: &syntax.Type{Kind: syntax.VoidType}}

// EverySlot is all the bytes from a place on, whatever they hold.
var EverySlot = Slot{Region: signatures.Region{Size: signatures.Unbounded}}
