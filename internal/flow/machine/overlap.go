package machine

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// MayOverlap reports whether a write may change a byte of the pointer that read reads.
func (m *Machine) MayOverlap(read, written layout.Access) bool {
	if m.Staged && (m.IsInherited(written.Pointer) || m.mayMeetRenamed(read.Pointer, written.Pointer)) {
		return m.mayShareSlot(read, written)
	}
	if m.IsWide(read.Pointer) || m.IsWide(written.Pointer) {
		return m.mayShareSlot(read, written) && m.mayMeet(read.Pointer, written.Pointer)
	}
	if m.mayMeetUnnamed(read.Pointer, written.Pointer) || m.mayMeetUnnamed(written.Pointer, read.Pointer) {
		if m.mayShareSlot(read, written) {
			return true
		}
	}
	others := m.Sets.Memory(written.Pointer)
	for _, l := range m.Sets.Memory(read.Pointer) {
		o := m.Space.Object(l)
		for len(others) > 0 && m.Sets.CompareObjects(m.Space.Object(others[0]), o) < 0 {
			others = others[1:]
		}
		for i := 0; i < len(others) && m.Space.Object(others[i]) == o; i++ {
			if m.BytesOf(l, read).Region.Overlaps(m.BytesOf(others[i], written).Region) {
				return true
			}
		}
	}
	return false
}

// BytesOf is the bytes that an access touches at one of its pointer's targets.
func (m *Machine) BytesOf(l signatures.Location, a layout.Access) dataflow.Source {
	return m.SourceAt(l, a.Place, signatures.Region{Size: a.Size})
}

// mayMeetUnnamed reports whether a is unknown or external, and so may point
// into an object that b knows by another name.
func (m *Machine) mayMeetUnnamed(a, b dataflow.Set) bool {
	if !m.IsForeign(a) {
		return false
	}
	exposed := dataflow.Empty
	if !m.Staged && m.IsUnknown(a) {
		exposed = m.Escaped()
	}
	return m.IsForeign(b) || slices.ContainsFunc(m.Sets.Memory(b), func(l signatures.Location) bool {
		return m.Sets.Mentions(exposed, m.Space.Object(l)) || m.mayBeGiven(m.Space.Object(l))
	})
}

// mayShareSlot reports whether two accesses could be to the same bytes, going
// by how they are written.
func (m *Machine) mayShareSlot(read, written layout.Access) bool {
	if written.Size > 1 && written.Size < m.Word && !written.InUnion {
		return false
	}
	if read.Type == nil || written.Type == nil || read.InUnion || written.InUnion {
		return true
	}
	if read.Field != nil && written.Field != nil && read.Offset != written.Offset && read.Field.Offset != written.Field.Offset {
		return false
	}
	return read.Type.Elem.Kind == syntax.VoidType || written.Type.Elem.Kind == syntax.VoidType || m.classOf(read.Type) == m.classOf(written.Type)
}

// slotClass spells a pointer type without its qualifiers.
func slotClass(t *syntax.Type) string {
	switch {
	case t == nil:
		return "any"
	case t.Kind == syntax.VoidType:
		return "void"
	case t.Kind == syntax.IntegerType:
		return "integer"
	case t.Elem != nil && t.Kind != syntax.FunctionType:
		return slotClass(t.Elem) + "*"
	case t.Kind == syntax.StructType || t.Kind == syntax.UnionType:
		return t.Name
	default:
		return "other"
	}
}

// mayMeet reports whether two wide pointers may point into one object.
func (m *Machine) mayMeet(a, b dataflow.Set) bool {
	if len(m.Sets.Locations(a)) > len(m.Sets.Locations(b)) {
		a, b = b, a
	}
	meets, ok := m.meets[[2]dataflow.Set{a, b}]
	if !ok {
		meets = slices.ContainsFunc(m.Sets.Memory(a), func(l signatures.Location) bool { return m.Sets.Mentions(b, m.Space.Object(l)) }) ||
			m.mayMeetUnnamed(a, b) || m.mayMeetUnnamed(b, a)
		ordered.Put(&m.meets, [2]dataflow.Set{a, b}, meets)
	}
	return meets
}

// mayMeetRenamed reports whether one pointer has a followed object that the other knows by the name of the pre-analysis.
func (m *Machine) mayMeetRenamed(a, b dataflow.Set) bool {
	knows := func(followed, other dataflow.Set) bool {
		return slices.ContainsFunc(m.Sets.Memory(m.Sets.Transients(followed)), func(l signatures.Location) bool {
			o := m.Space.Object(l)
			return m.Pre.IsMany(m.Space.Aged(o, signatures.Newest)) && m.Pre.MeetsAny(m.Pre.NamesOf(o), other)
		})
	}
	return knows(a, b) || knows(b, a)
}

// IsWrittenIn reports whether a callee may have changed what read reads. It knows the suspended locals by other names.
func (m *Machine) IsWrittenIn(writes dataflow.Slice, read layout.Access, suspended []signatures.Object) bool {
	if m.Staged && m.readsInherited(read.Pointer) {
		return true // a store to memory that is not followed leaves no trace in writes
	}
	if m.IsForeign(read.Pointer) && m.writesForeign(writes, read) {
		return true
	}
	return slices.ContainsFunc(m.Sets.Memory(read.Pointer), func(l signatures.Location) bool {
		source := m.BytesOf(l, read)
		return m.Sets.Touches(writes, source) || slices.Contains(suspended, source.Object)
	})
}
