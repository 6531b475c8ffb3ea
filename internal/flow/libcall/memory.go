package libcall

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// libraryMemory is the walk's state as the library's models see it: a libc.Memory.
type libraryMemory struct{ *call }

func (m libraryMemory) Arg(a libc.Arg) dataflow.Set { return m.arg(a) }

func (m libraryMemory) Content(a libc.Arg) dataflow.Set { return m.arg(a) }

func (m libraryMemory) Block(libc.Source) dataflow.Set { return m.fresh }

func (m libraryMemory) Library(name string) dataflow.Set { return m.AnywhereIn(m.Names.Library(name)) }

func (m libraryMemory) Variable(v *syntax.Variable) dataflow.Set { return m.PlaceOf(v).Pointer }

func (m libraryMemory) Function(f *syntax.Function) dataflow.Set {
	return m.AddressOf(m.Names.Function(f))
}

func (m libraryMemory) Union(a, b dataflow.Set) dataflow.Set { return m.Sets.Union(a, b) }

func (m libraryMemory) Escape(value dataflow.Set) { m.Machine.Escape(value) }

func (m libraryMemory) Load(from dataflow.Set, part libc.Part) dataflow.Set {
	return m.Read(layout.Place{Pointer: from}, m.slotOf(part))
}

func (m libraryMemory) Constant(source libc.Source) dataflow.Set {
	switch source {
	case libc.Null:
		return dataflow.Null
	case libc.Sentinel:
		return dataflow.Mark
	case libc.Anything:
		return dataflow.Unknown
	default:
		return dataflow.Number
	}
}

func (m libraryMemory) Step(pointer dataflow.Set, stride int64) dataflow.Set {
	return m.Move(m.AddressesIn(m.NotNull(pointer)), objects.Move{Kind: objects.ByElements, Bytes: stride})
}

// Store cannot take null for a trap, as an assignment does: the library tests for it.
func (m libraryMemory) Store(pointer dataflow.Set, part libc.Part, value dataflow.Set, always bool) {
	if pointer != dataflow.Empty {
		m.put(pointer, m.slotOf(part), value, (always || m.succeeds) && !m.MayBeNull(pointer))
	}
}

// Kept treats a slot that threads share like any memory that they do.
func (m libraryMemory) Kept(slot string, shared bool) dataflow.Set {
	if m.Staged {
		return m.Inherited
	}
	value := m.HeldBy(m.slotObject(slot))
	if shared && m.HasThreads() {
		m.Machine.Escape(value)
		return m.Sets.Union(value, dataflow.Unknown)
	}
	return value
}

func (m libraryMemory) Keep(slot string, shared bool, value dataflow.Set) {
	if m.Staged {
		return
	}
	m.AddTo(machine.AllOf(m.slotObject(slot)), m.Sets.Flatten(value))
	if shared && m.HasThreads() {
		m.Machine.Escape(value)
	}
}

func (m libraryMemory) slotObject(slot string) signatures.Object {
	return m.Names.Hidden("kept "+slot, 0)
}

func (m libraryMemory) slotOf(part libc.Part) layout.Slot {
	s := layout.Slot{Region: signatures.Region{First: part.Offset, Last: part.Offset, Size: part.Size}}
	if part.Size == m.Word {
		s.Pointer = layout.VoidPointer
	}
	return s
}
