package machine

import (
	"cmp"

	"github.com/ptsannotate/ptsannotate/dataflow"
)

// A fault is a target that cannot be followed.
var faults = [...]dataflow.Set{dataflow.Null, dataflow.Uninitialized, dataflow.NearNull, dataflow.Mark}

// FaultsOf returns the faults that a pointer may have.
func (m *Machine) FaultsOf(s dataflow.Set) dataflow.Set {
	s, found := m.Sets.Flatten(s), dataflow.Empty
	mayBeAny := m.IsInherited(s) || m.Sets.Has(s, dataflow.Number)
	for _, fault := range faults {
		if mayBeAny || m.Sets.Has(s, fault) || fault == dataflow.Null && m.MayBeNull(s) {
			found = m.Sets.Union(found, fault)
		}
	}
	return found
}

// OnlyFaults drops from s the faults that are not among those left, unless it has nothing else.
func (m *Machine) OnlyFaults(s, left dataflow.Set) dataflow.Set {
	all := s
	for _, fault := range faults {
		switch {
		case m.Sets.Has(left, fault):
		case fault == dataflow.Null:
			s = m.NotNull(s)
		default:
			s = m.Sets.Replace(s, fault, dataflow.Empty)
		}
	}
	return cmp.Or(s, all)
}
