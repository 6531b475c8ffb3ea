package machine

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/history"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A State is what holds at one point of a function. The zero value is the
// paper's ⊥, for a point that no path reaches. Its slices are never changed in place.
type State struct {
	Live    bool
	Table   dataflow.Table
	known   []pathFact
	Aged    []Aging
	History *history.Event // only while explaining

	status    status
	partition *partition
}

// Merge joins the states of two paths.
func (m *Machine) Merge(a, b State) State {
	merged, _ := m.Widen(a, b)
	return merged
}

// Widen is Merge that also reports whether b added anything to a.
func (m *Machine) Widen(a, b State) (State, bool) {
	a.partition, b.partition = nil, nil
	if !b.Live {
		return a, false
	}
	if !a.Live {
		return b, true
	}
	known, forgot := m.mergeKnown(a.known, b.known)
	aged, older := MergeAgings(a.Aged, b.Aged)
	merged := State{true, m.Sets.Merge(a.Table, b.Table), known, aged, history.Join(a.History, b.History), mergeStatus(a.status, b.status), nil}
	return merged, merged.status != a.status || forgot || older || merged.Table != a.Table
}

// EndPath makes the current point unreachable.
func (m *Machine) EndPath() { m.State = State{} }

// Registers are numbered by variable, then come these.
const (
	ResultRegister dataflow.Register = 1<<30 + iota
	ExtraArgumentsRegister
	FirstTemporary
)

// RegisterOf returns the register of a variable that is not in memory.
func RegisterOf(v *syntax.Variable) dataflow.Register { return dataflow.Register(v.ID) }

// SetRegister does nothing at a point that no path reaches.
func (m *Machine) SetRegister(r dataflow.Register, value dataflow.Set) {
	if m.State.Live {
		m.Sets.SetRegister(&m.State.Table, r, value)
	}
}

// Reserve returns a register for a value in mid-expression, where it follows
// merges and renamings. Release registers in the opposite order.
func (m *Machine) Reserve() dataflow.Register {
	m.Temps++
	return m.Temps - 1
}

// Hold reserves a register for value.
func (m *Machine) Hold(value dataflow.Set) dataflow.Register {
	r := m.Reserve()
	m.SetRegister(r, value)
	return r
}

// Release frees a register and returns its value.
func (m *Machine) Release(r dataflow.Register) dataflow.Set {
	value := m.State.Table.Register(r)
	m.SetRegister(r, dataflow.Empty)
	m.Temps = r
	return value
}

// Either runs count alternatives from the current state, and merges their
// states and their values.
func (m *Machine) Either(count int, alternative func(i int) dataflow.Set) dataflow.Set {
	if count == 1 {
		return alternative(0)
	}
	start, r := m.State, m.Reserve()
	var merged State
	for i := range count {
		m.State = start
		m.SetRegister(r, alternative(i))
		merged = m.Merge(merged, m.State)
	}
	m.State = merged
	return m.Release(r)
}

// Repeat runs step any number of times, none included.
func (m *Machine) Repeat(step func()) {
	for head, grew := m.State, m.State.Live; grew; {
		step()
		head, grew = m.Widen(head, m.State)
		m.State = head
	}
}
