package machine

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An Aging says what has become of an object that the caller knew as the
// newest of its site, so that the caller can rename its own pointers.
type Aging struct {
	Object                signatures.Object
	stays, older, isFreed bool // each on some path
}

// findAging returns the index of o in a list, or -1.
func findAging(list []Aging, o signatures.Object) int {
	return slices.IndexFunc(list, func(a Aging) bool { return a.Object == o })
}

// MergeAgings joins the agings of two paths, and reports whether that is more than a.
func MergeAgings(a, b []Aging) ([]Aging, bool) {
	if slices.Equal(a, b) {
		return a, false
	}
	merged := slices.Clone(a)
	for i, x := range merged {
		merged[i].stays = x.stays || findAging(b, x.Object) < 0
	}
	for _, y := range b {
		if i := findAging(a, y.Object); i >= 0 {
			x := merged[i]
			merged[i] = Aging{y.Object, x.stays || y.stays, x.older || y.older, x.isFreed || y.isFreed}
		} else {
			y.stays = true
			merged = append(merged, y)
		}
	}
	return merged, !slices.Equal(merged, a)
}

// Replay renames the pointers of a table. With keep, each may also stay as it is.
func (m *Machine) Replay(t *dataflow.Table, a Aging, keep bool) {
	keep = keep || a.stays
	if a.older {
		m.Sets.Rename(t, a.Object, m.Space.Aged(a.Object, signatures.Older), keep || a.isFreed)
	}
	if a.isFreed {
		m.Sets.Rename(t, a.Object, m.Space.Aged(a.Object, signatures.Dead), keep)
	}
}

// Age applies an aging to the current state, and notes it for the caller.
func (m *Machine) Age(a Aging) {
	m.Replay(&m.State.Table, a, false)
	m.ForgetObject(a.Object)
	if !m.Frame.Input.Exists(a.Object) {
		return
	}
	switch i := findAging(m.State.Aged, a.Object); {
	case i < 0:
		m.State.Aged = append(slices.Clip(m.State.Aged), a)
	case m.State.Aged[i].stays:
		before := m.State.Aged[i]
		m.State.Aged = slices.Clone(m.State.Aged)
		m.State.Aged[i] = Aging{a.Object, a.stays, a.older || before.older, a.isFreed || before.isFreed}
	}
}

// Demote frees the name of a site's newest object for a new one, by folding
// that object into the older ones. It renames the values too.
func (m *Machine) Demote(o signatures.Object, values []dataflow.Set) {
	mem := m.Memory()
	life := mem.Life(o)
	if life == 0 {
		return
	}
	next := m.Space.Aged(o, signatures.Dead)
	if life != dataflow.Freed {
		next = m.Space.Aged(o, signatures.Older)
		mem.Absorb(next, o)
	}
	mem.Remove(o)
	m.Age(Aging{Object: o, older: life != dataflow.Freed, isFreed: life == dataflow.Freed})
	for i, value := range values {
		values[i] = m.Sets.RenameIn(value, o, next, false)
	}
}

// Allocate makes the newest object of a site, and renames the values.
func (m *Machine) Allocate(o signatures.Object, initial dataflow.Set, values []dataflow.Set) dataflow.Set {
	m.NoteOwner(m.Names.SiteOf(o))
	m.Demote(o, values)
	m.Memory().Create(o, initial)
	return m.AddressOf(o)
}

// Free marks the block that pointer points to as freed, on every path or on some.
func (m *Machine) Free(pointer dataflow.Set, always bool) {
	targets, mem := m.Sets.Memory(pointer), m.Memory()
	certain := always && len(targets) == 1 && !m.IsUnknown(pointer)
	for _, l := range targets {
		switch o := m.Space.Object(l); {
		case m.Space.Kind(o) != signatures.Heap:
		case certain && m.IsOne(o) && !m.MayBeNull(pointer):
			mem.SetLife(o, dataflow.Freed)
		default:
			mem.SetLife(o, mem.Life(o)|dataflow.Freed)
		}
	}
}

// EndVariables ends the lives of the locals among variables that are in memory.
func (m *Machine) EndVariables(variables []*syntax.Variable) {
	var objects []signatures.Object
	for _, v := range variables {
		if !outline.IsRegister(v) {
			objects = append(objects, m.Names.Variable(v))
		}
	}
	m.end(objects...)
}

// end removes objects, and makes the pointers to them dangle. Removing all
// first saves renaming their pointers to each other.
func (m *Machine) end(objects ...signatures.Object) {
	objects = slices.DeleteFunc(objects, func(o signatures.Object) bool { return !m.State.Table.Exists(o) })
	for _, o := range objects {
		m.Memory().Remove(o)
	}
	for _, o := range objects {
		if m.Frame.Leaving {
			m.hooks.FrameEnds(o)
		}
		m.ForgetObject(o)
		m.Sets.Rename(&m.State.Table, o, m.Space.Aged(o, signatures.Dead), false)
	}
}

// EndAllocas leaves the blocks of a recursive function alone: some are an outer call's.
func (m *Machine) EndAllocas() {
	if m.Frame.Recursive {
		return
	}
	for _, call := range m.Frame.Allocas {
		o := m.Names.Stack(call)
		m.end(o, m.Space.Aged(o, signatures.Older))
	}
}

// LifeOf is Live for anything but a heap object.
func (m *Machine) LifeOf(o signatures.Object) dataflow.Life {
	switch {
	case m.Space.Kind(o) != signatures.Heap || m.Space.Age(o) == signatures.AnyAge:
		return dataflow.Live
	case m.Space.Age(o) == signatures.Dead:
		return dataflow.Freed
	default:
		return m.Memory().Life(o)
	}
}

// NoteOwner notes that the current function holds a call that names a block.
func (m *Machine) NoteOwner(site *syntax.Expr) {
	if m.Staged {
		m.owners[site] = m.Frame.Function
	}
}

// IsNew reports whether the newest object o was made since a table, given the agings since.
func IsNew(o signatures.Object, before dataflow.Table, aged []Aging) bool {
	i := findAging(aged, o)
	return !before.Exists(o) || i >= 0 && !aged[i].stays
}
