package machine

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Load returns the value of type t at p.
func (m *Machine) Load(p layout.Place, t *syntax.Type) dataflow.Set {
	switch {
	case p.Register != nil:
		return m.LoadRegister(p.Register)
	case m.isUntrackedNumber(p, t):
		return dataflow.Number
	}
	value := m.BySlot(t, func(part layout.Slot) dataflow.Set { return m.AsType(m.Read(p, part), part, m.IsCertain(p)) })
	if !t.IsAggregate() && !t.IsPointer() && (p.Named || p.Field != nil) && !p.InUnion {
		// Plain numbers are not stored in such a place, so it may hold any.
		return m.Sets.Replace(value, m.Zeroes, dataflow.Number)
	}
	return value
}

// LoadRegister returns the value of a variable that is not in memory.
func (m *Machine) LoadRegister(v *syntax.Variable) dataflow.Set {
	value := m.State.Table.Register(RegisterOf(v))
	switch {
	case v.Type.Size < m.Word:
		return m.Sets.Union(value, dataflow.Number)
	case value != dataflow.Empty:
		return value
	case v.Type.IsPointer():
		return dataflow.Uninitialized
	default:
		return dataflow.Number
	}
}

// BySlot builds a value of type t from the value of each slot.
func (m *Machine) BySlot(t *syntax.Type, valueOf func(layout.Slot) dataflow.Set) dataflow.Set {
	if !t.IsAggregate() {
		return valueOf(layout.ScalarSlot(t))
	}
	slots := m.Layouts.Of(t)
	if len(slots) == 0 {
		return dataflow.Number
	}
	parts := make([]dataflow.Set, len(slots))
	for i, s := range slots {
		parts[i] = valueOf(s)
	}
	return m.Sets.Tuple(parts)
}

// PointerSlot is a pointer of no known type at the start of an object.
func (m *Machine) PointerSlot() layout.Slot {
	return layout.Slot{Region: signatures.Region{Size: m.Word}, Pointer: layout.VoidPointer}
}

// Read is the paper's dereference, for one slot of the object at p.
func (m *Machine) Read(p layout.Place, part layout.Slot) dataflow.Set {
	if m.Staged && m.readsInherited(p.Pointer) {
		return m.Inherited
	}
	value := dataflow.Empty
	if m.IsUnknown(p.Pointer) {
		value = dataflow.Unknown
	}
	if m.Sets.Has(p.Pointer, dataflow.Uninitialized) && len(m.Sets.Memory(p.Pointer)) == 0 {
		value = m.Sets.Union(value, dataflow.Uninitialized)
	}
	for _, l := range m.Sets.Memory(p.Pointer) {
		value = m.Sets.Union(value, m.ReadAt(l, p, part))
	}
	return value
}

// ReadAt is Read for one of the targets of p.Pointer.
func (m *Machine) ReadAt(l signatures.Location, p layout.Place, part layout.Slot) dataflow.Set {
	if m.Staged && m.readsInherited(m.Sets.Single(l)) {
		return m.Inherited
	}
	source := m.SourceAt(l, p, part.Region)
	o := source.Object
	switch m.Space.Kind(o) {
	case signatures.String, signatures.Function:
		if part.IsPointer() {
			return dataflow.Empty
		}
		return dataflow.Number
	case signatures.External:
		return m.readExternal(l, part.In(p), part)
	case signatures.Library:
		value := m.Sets.Union(m.libraryContents(o, part), m.Memory().Dereference(source))
		if part.Region.Size >= m.Word && m.isShared(o) {
			return m.Sets.Union(value, dataflow.Unknown)
		}
		return value
	default:
	}
	if m.Space.Age(o) == signatures.Dead {
		return dataflow.Uninitialized
	}
	if m.Space.Size(o) < m.Word {
		return dataflow.Number
	}
	mem := m.Memory()
	if v := m.Names.VariableOf(o); v != nil && v.Storage == syntax.Static && objects.IsConst(v.Type) {
		mem.Footprint = &m.Untracked // every table has the same constants
	}
	value := mem.Dereference(source)
	if m.isShared(o) {
		return m.Sets.Union(value, dataflow.Unknown)
	}
	return value
}
