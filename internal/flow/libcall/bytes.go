package libcall

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

func (m libraryMemory) Copy(c libc.Copy) { m.copyBytes(c.To, c.From, m.constant(c.Size)) }

func (m libraryMemory) Permute(array, _ libc.Arg) { m.copyBytes(array, array, -1) }

func (m libraryMemory) Input(to libc.Arg, _ bool) {
	if part := m.extent(to, -1); part.Region.Size >= m.Word {
		m.put(m.arg(to), part, dataflow.Number, false)
	}
}

func (m libraryMemory) StartArguments(list libc.Arg) {
	extra := m.State.Table.Register(machine.ExtraArgumentsRegister)
	m.Write(layout.Place{Pointer: m.arg(list)}, m.PointerSlot(), m.Sets.Union(extra, dataflow.Uninitialized), true)
}

func (m libraryMemory) CopyArguments(to, from libc.Arg) {
	m.Write(layout.Place{Pointer: m.arg(to)}, m.PointerSlot(), m.Read(layout.Place{Pointer: m.arg(from)}, m.PointerSlot()), true)
}

// extent is the bytes that a call with a size, or -1, may touch through an argument.
func (c *call) extent(arg libc.Arg, size int64) layout.Slot {
	if e := arg.In(c.site); size < 0 && e != nil && e.Kind == syntax.AddressOf && e.X.Kind != syntax.Index && e.X.Kind != syntax.Deref {
		// The call may run on from one member into the next, but not out of a variable.
		if c.model.Copy == nil && c.model.Fill == nil || e.X.Kind == syntax.VariableRef {
			size = layout.SizeOf(e.X.Type)
		}
	}
	if size <= 0 {
		return layout.EverySlot
	}
	return layout.Slot{Region: signatures.Region{Size: min(size, signatures.Unbounded)}}
}

// start returns a pointer argument. An access that is as long as its array
// must start with it, which makes the place exact.
func (c *call) start(arg libc.Arg, size int64) dataflow.Set {
	return c.Sets.Map(c.arg(arg), func(l signatures.Location, out []signatures.Location) []signatures.Location {
		if at := c.Space.Place(l); !at.IsExact() && at.End-at.Start == size && at.Offset == at.Start {
			l = c.Space.At(c.Space.Object(l), signatures.Place{Offset: at.Start})
		}
		return append(out, l)
	})
}

func (m libraryMemory) Fill(fill libc.Fill) {
	size, value := m.constant(fill.Size), dataflow.Null
	if size == 0 {
		return
	}
	if fill.Byte != 0 && m.constant(fill.Byte) != 0 {
		value = m.Sets.Union(value, dataflow.Uninitialized)
	}
	m.put(m.start(fill.To, size), m.extent(fill.To, size), value, size > 0)
}

// copyBytes keeps the pointers of a struct apart if an argument's type, or a small size, says where they lie.
func (c *call) copyBytes(to, from libc.Arg, size int64) {
	if size == 0 {
		return
	}
	target, source := c.start(to, size), c.start(from, size)
	var slots []layout.Slot
	always := size > 0
	switch t := c.copiedType(size, to, from); {
	case t != nil && t.Size == size:
		slots = c.Layouts.Of(t)
	case size >= c.Word && size <= tuning.MaxCopyWords*c.Word:
		slots = c.Layouts.Words(size)
	case t != nil:
		elements := objects.Move{Kind: objects.ByElements, Bytes: t.Size}
		target, source, slots, always = c.Move(target, elements), c.Move(source, elements), c.Layouts.Of(t), false
	default:
		value := c.Read(layout.Place{Pointer: source}, c.extent(from, size))
		c.put(target, c.extent(to, size), value, false)
		return
	}
	values := make([]dataflow.Set, len(slots))
	for i, s := range slots {
		values[i] = c.Read(layout.Place{Pointer: source}, s)
		c.reasons.LibraryLoad(layout.Place{Pointer: source}, s, values[i])
	}
	for i, s := range slots {
		c.put(target, s, values[i], always)
	}
}

// copiedType returns the type with pointers that an argument points to, or nil.
func (c *call) copiedType(size int64, args ...libc.Arg) *syntax.Type {
	for _, arg := range args {
		e := arg.In(c.site)
		if e == nil || !e.Type.IsPointer() {
			continue
		}
		t := e.Type.Elem
		if e.Kind == syntax.Decay && e.X.Type.Size == size {
			t = e.X.Type
		}
		// A longer copy from the address of a member goes on into other members.
		fromMember := e.Kind == syntax.AddressOf && e.X.Field != nil && t.Size != size
		if t.Size > 0 && c.Layouts.HoldsPointer(t) && !fromMember && (t.Size == size || !objects.EndsOpen(t)) {
			return t
		}
	}
	return nil
}
