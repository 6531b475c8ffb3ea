package machine

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Store puts a value of type t at p.
func (m *Machine) Store(p layout.Place, t *syntax.Type, value dataflow.Set) {
	switch {
	case !m.State.Live:
	case p.Register != nil:
		m.StoreRegister(p.Register, value)
	case m.isUntrackedNumber(p, t):
		if t.Size >= m.Word {
			m.Escape(value)
		}
	case t.IsAggregate():
		m.ForgetMemory(layout.Access{Place: p, Size: layout.SizeOf(t)}, value)
		slots := m.Layouts.Of(t)
		for i, s := range slots {
			m.Write(p, s, m.Sets.Part(value, i, len(slots)), true)
		}
	case !m.keepsPlainNumber(p, t, value):
		if m.Staged && t.Size == 1 && p.Field == nil && m.Sets.Has(value, dataflow.Number) {
			// A character from memory that is not followed may be a byte of a pointer.
			value = m.Sets.Union(value, m.Inherited)
		}
		m.ForgetMemory(layout.Access{Place: p, Size: layout.SizeOf(t)}, value)
		m.Write(p, layout.ScalarSlot(t), m.Sets.Flatten(value), true)
	}
}

// keepsPlainNumber reports whether a store puts a plain number where only plain
// numbers were. Leaving those out keeps counters and sizes from changing the table.
func (m *Machine) keepsPlainNumber(p layout.Place, t *syntax.Type, value dataflow.Set) bool {
	if t.IsPointer() || !p.Named && p.Field == nil || p.InUnion || m.HasAddress(value) {
		return false
	}
	if m.Staged && m.readsInherited(p.Pointer) || m.IsForeign(p.Pointer) {
		return true
	}
	old := m.Read(p, layout.ScalarSlot(t))
	return len(m.Sets.Memory(old)) == 0 || m.Staged && old == m.Inherited
}

// StoreRegister assigns to a variable that is not in memory.
func (m *Machine) StoreRegister(v *syntax.Variable, value dataflow.Set) {
	m.ForgetRegister(v)
	switch {
	case v.Type.IsPointer():
		value = m.Sets.Replace(m.Sets.Flatten(value), dataflow.Number, dataflow.Unknown)
	case v.Type.Size < m.Word:
		value = m.AddressesIn(value)
	default:
		value = m.Integer(v, value)
	}
	m.SetRegister(RegisterOf(v), value)
}

// Integer tells zero from other numbers only in a variable that becomes a
// pointer, so that a counter does not cost its loop another round.
func (m *Machine) Integer(v *syntax.Variable, value dataflow.Set) dataflow.Set {
	if m.CastBack[v] {
		return value
	}
	return m.Sets.Replace(value, m.Zeroes, dataflow.Number)
}

// Write stores value in one slot of the object at p. It kills the old triples
// if the write always happens and p is certain, and else changes them to may.
func (m *Machine) Write(p layout.Place, part layout.Slot, value dataflow.Set, always bool) {
	if value == dataflow.Empty {
		return
	}
	certain := always && m.IsCertain(p) || m.Switches.AlwaysStrong
	if m.Staged {
		m.writeStaged(p, part, value, certain)
		return
	}
	if m.IsUnknown(p.Pointer) {
		m.writeUnknown(part, value)
	}
	for _, l := range m.Sets.Memory(p.Pointer) {
		source := m.SourceAt(l, p, part.Region)
		switch o := source.Object; m.Space.Kind(o) {
		case signatures.String, signatures.Function:
		case signatures.External:
			m.writeExternal(source, part.In(p), value)
		case signatures.Library:
			if m.HasAddress(value) || m.Sets.Has(value, dataflow.Mark) {
				m.AddTo(source, value)
				m.writeAliases(source, part.In(p), value)
			}
		default:
			if source.Region.First < m.Space.Size(o) && (always && p.Named || m.IsWritable(o)) {
				m.Memory().Assign(value, certain, source)
				m.writeAliases(source, part.In(p), value)
			}
		}
	}
}

// AddTo adds targets to an object that is made when it is first written.
func (m *Machine) AddTo(source dataflow.Source, value dataflow.Set) {
	mem := m.Memory()
	if !mem.Exists(source.Object) {
		mem.Create(source.Object, dataflow.Empty)
	}
	mem.Assign(value, false, source)
}
