package machine

import (
	"cmp"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// No correct run follows a pointer that was never set. A whole walk goes on
// from there all the same, to keep the code after it in view, and all that it
// loads through that pointer is uninitialized too. Such a path is mostly one
// that an integer flag rules out, so it counts where it goes wrong, and after
// that only at the sites that no other path gets to.

// StartDefined says that no unset pointer has been followed yet. The hidden
// object that says so exists at a join if it does on any path.
func (m *Machine) StartDefined() {
	if !m.Staged {
		m.Memory().Create(m.Env.defined, dataflow.Empty)
	}
}

// FollowUnset notes that the current path follows a pointer that can only be unset.
func (m *Machine) FollowUnset() {
	if !m.Staged {
		m.Memory().Remove(m.Env.defined)
	}
}

// IsFollowOn reports whether a value may be uninitialized, and every path to here has followed an unset pointer.
func (m *Machine) IsFollowOn(value dataflow.Set) bool {
	return !m.Staged && m.Sets.Has(value, dataflow.Uninitialized) && !m.Memory().Exists(m.Env.defined)
}

// ToRecord returns a value as it is to be joined with the others of its site.
func (m *Machine) ToRecord(value dataflow.Set) dataflow.Set {
	if m.IsFollowOn(value) {
		return m.Sets.Union(m.Sets.Replace(value, dataflow.Uninitialized, dataflow.Empty), m.AddressOf(m.Env.defined))
	}
	return value
}

// Recorded returns the value of a site, given the join of what ToRecord returned.
func (m *Machine) Recorded(joined dataflow.Set) dataflow.Set {
	if !m.Sets.Mentions(joined, m.Env.defined) {
		return joined
	}
	rest := m.Sets.Filter(joined, func(l signatures.Location) bool { return m.Space.Object(l) != m.Env.defined })
	return cmp.Or(rest, dataflow.Uninitialized)
}
