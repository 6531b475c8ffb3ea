package machine

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/interval"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Integers are not followed, but for one local at a time: the status that a
// call returned, or that the function is going to return. Paths on which its
// sign differs are kept apart for a few statements, as cases of one state, so
// that a test of the status picks the paths that gave it.

// A status is what is known of an integer local. The zero value is nothing.
type status struct {
	variable *syntax.Variable
	values   interval.Interval
}

// A partition is the cases of a state, which is their merge. They have the same
// status variable, and no two have the same signs. It is never changed in place.
type partition struct {
	cases []State
	age   int // how many statements have been walked once for each case
}

// StatusOf returns the numbers that the integer local v may hold.
func (m *Machine) StatusOf(v *syntax.Variable) interval.Interval { return m.State.status.of(v) }

func (s status) of(v *syntax.Variable) interval.Interval {
	if s.variable != v {
		return interval.Any
	}
	return s.values
}

// SetStatus notes the numbers that v holds, in place of what was known of another variable.
func (m *Machine) SetStatus(v *syntax.Variable, values interval.Interval) {
	if m.State.Live && values != interval.Any && !m.Frame.ReturnsTwice {
		m.State.status = status{v, values}
	}
}

// Status returns the local whose value is known, or by which the cases are told apart, or nil.
func (m *Machine) Status() *syntax.Variable { return m.State.variable() }

// ForgetStatus drops what is known of any integer.
func (m *Machine) ForgetStatus() { m.State.status, m.State.partition = status{}, nil }

// JoinCases gives up the cases of the current state. Only EachCase and Join
// keep them true, so this must come before any other change to the state.
func (m *Machine) JoinCases() { m.State.partition = nil }

// HasCases reports whether the current state has cases.
func (m *Machine) HasCases() bool { return m.State.partition != nil }

// EachCase runs step from each case of the current state, or from that state if
// it has none, and joins the results.
func (m *Machine) EachCase(step func()) {
	start, p := m.State, m.State.partition
	if p == nil {
		step()
		return
	}
	var joined State
	partial := m.Frame.Partial
	m.Frame.Partial = true
	for _, m.State = range p.cases {
		step()
		joined = m.Join(joined, m.State)
	}
	m.State, m.Frame.Partial = joined.AgedLike(start), partial
}

// Delay counts a statement that does not test the status, and joins the cases after too many.
func (m *Machine) Delay() {
	if p := m.State.partition; p != nil && p.age >= tuning.MaxStatementsApart {
		m.JoinCases()
	} else if p != nil {
		m.State = m.State.aged(p.age + 1)
	}
}

// AgedLike returns s with cases that are no younger than those of an earlier state.
func (s State) AgedLike(earlier State) State {
	if earlier.partition == nil || earlier.variable() != s.variable() {
		return s
	}
	return s.aged(earlier.partition.age)
}

func (s State) aged(age int) State {
	if s.partition != nil && s.partition.age < age {
		s.partition = &partition{s.partition.cases, age}
	}
	return s
}

// Join is Merge that keeps paths apart if their status differs in sign.
func (m *Machine) Join(a, b State) State {
	joined, _ := m.WidenCases(a, b)
	return joined
}

// WidenCases is Join that also reports whether b added anything to a.
func (m *Machine) WidenCases(a, b State) (State, bool) {
	if !a.Live || !b.Live {
		if a.Live {
			return a, false
		}
		return b, b.Live
	}
	merged, grew := m.Widen(a, b)
	v := a.variable()
	if v == nil && grew {
		v = b.variable()
	}
	if v == nil {
		return merged, grew
	}
	cases := a.casesOf(v)
	for _, added := range b.casesOf(v) {
		signs := added.status.values.Signs()
		i := slices.IndexFunc(cases, func(c State) bool { return c.status.values.Signs() == signs })
		switch {
		case i < 0:
			cases, grew = append(cases, added), true
		case a.partition == nil && b.partition == nil:
			return merged, grew
		default:
			var more bool
			cases[i], more = m.Widen(cases[i], added)
			grew = grew || more
		}
	}
	merged.partition = &partition{cases: cases}
	return merged.AgedLike(a).AgedLike(b), grew
}

// variable returns the local by which s is, or can be, divided.
func (s State) variable() *syntax.Variable {
	if s.partition != nil {
		return s.partition.cases[0].status.variable
	}
	return s.status.variable
}

// casesOf returns a new list of the cases of s by the value of v.
func (s State) casesOf(v *syntax.Variable) []State {
	if s.partition != nil && s.variable() == v {
		return slices.Clone(s.partition.cases)
	}
	s.status, s.partition = status{v, s.status.of(v)}, nil
	return []State{s}
}

// mergeStatus returns what holds of both.
func mergeStatus(a, b status) status {
	if a.variable != b.variable || a.variable == nil {
		return status{}
	}
	return status{a.variable, a.values.Join(b.values)}
}
