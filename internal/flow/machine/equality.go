package machine

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// UnequalToSentinel is Unequal for a program that has only one sentinel, such as MAP_FAILED.
func (m *Machine) UnequalToSentinel(s, other dataflow.Set) dataflow.Set {
	if other != dataflow.Mark {
		return s
	}
	return m.Sets.Replace(s, dataflow.Mark, dataflow.Empty)
}

// Unequal returns what is left of s once it is known to differ from other.
func (m *Machine) Unequal(s, other dataflow.Set) dataflow.Set {
	if other == dataflow.Null {
		return m.NotNull(s)
	}
	only := m.Sets.Locations(other)
	if len(only) != 1 || !only[0].IsMemory() || !m.IsOne(m.Space.Object(only[0])) || !m.Space.Place(only[0]).IsExact() {
		return s
	}
	if f := m.Names.FunctionOf(m.Space.Object(only[0])); f != nil && m.ByFunction[f.ID] != nil && m.ByFunction[f.ID].Addressed != nil {
		return s // perhaps two labels of the function
	}
	return m.Sets.Filter(s, func(l signatures.Location) bool { return l != only[0] })
}

// Equal returns what is left of s once it is known to equal other.
func (m *Machine) Equal(s, other dataflow.Set) dataflow.Set {
	if other == dataflow.Null {
		return m.OnlyNull(s)
	}
	if m.OnlyNull(other) == dataflow.Empty {
		s = m.NotNull(s)
	}
	candidates := m.Sets.Locations(other)
	m.Budget.Steps += int64(len(candidates) * len(m.Sets.Locations(s)) / 4)
	// Once s is known to have the one address, it does not matter how it got there.
	pinned := len(candidates) == 1 && m.Sets.Mentions(s, m.Space.Object(candidates[0]))
	return m.Sets.Filter(s, func(l signatures.Location) bool {
		return slices.ContainsFunc(candidates, func(candidate signatures.Location) bool {
			return m.MayEqual(l, candidate) || m.mayShareAddress(l, candidate, pinned)
		})
	})
}

// MayEqual reports whether pointers to a and to b may point to the same byte.
func (m *Machine) MayEqual(a, b signatures.Location) bool {
	x, y := m.Space.Object(a), m.Space.Object(b)
	kx, ky := m.Space.Kind(x), m.Space.Kind(y)
	if kx > ky {
		kx, ky = ky, kx
	}
	switch {
	case kx == signatures.Null:
		return ky == signatures.Null || ky == signatures.Uninitialized || ky == signatures.Unknown
	case kx < signatures.Variable:
		return kx < signatures.Mark || ky <= signatures.NearNull
	case ky == signatures.External:
		return kx == signatures.External || m.mayBeGiven(x) || m.mayBeGiven(y)
	case ky == signatures.Library:
		return kx == signatures.Library || kx == signatures.External || kx == signatures.String
	case kx == signatures.String:
		return true // the compiler may merge literals
	case kx == signatures.Function:
		return ky == signatures.Function && (x == y || m.Names.FunctionOf(x).Body == nil || m.Names.FunctionOf(y).Body == nil)
	}
	if x != y || m.Space.Age(x) == signatures.AnyAge {
		return m.Staged && (m.Pre.MayBeOne(x, y) || m.Pre.IsChunk(x) || m.Pre.IsChunk(y))
	}
	return m.Space.Place(a).Region(1).Overlaps(m.Space.Place(b).Region(1))
}

// mayShareAddress reports whether a and b may compare equal although they are
// different: one is past an array's end, or its object is gone and the memory reused.
func (m *Machine) mayShareAddress(a, b signatures.Location, pinned bool) bool {
	if !a.IsMemory() || !b.IsMemory() {
		return false
	}
	x, y := m.Space.Object(a), m.Space.Object(b)
	if (x == y || !pinned) && (!m.Space.Place(a).IsExact() || !m.Space.Place(b).IsExact()) {
		return true
	}
	return x != y && (m.mayBeGone(x) || m.mayBeGone(y))
}

func (m *Machine) mayBeGone(o signatures.Object) bool {
	if m.Staged {
		return m.Space.IsTransient(o) || m.Space.Age(o) == signatures.AnyAge
	}
	return m.Space.Age(o) == signatures.Dead || m.Space.Kind(o) == signatures.Heap && m.Memory().Life(o)&dataflow.Freed != 0
}
