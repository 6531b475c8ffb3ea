package machine

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// Once a thread or a signal handler may run, everything that it touches counts
// as escaped, and everything that escaped may change at any time.

// HasThreads reports whether a thread or a signal handler may be running.
func (m *Machine) HasThreads() bool { return m.StartsThreads && m.Memory().Exists(m.Env.threads) }

// isShared reports whether another thread may write o.
func (m *Machine) isShared(o signatures.Object) bool {
	if m.Staged {
		return m.StartsThreads && m.Pre.Effects != nil && m.Pre.AnyName(o, m.Pre.Effects.Concurrent)
	}
	return m.HasThreads() && m.Sets.Mentions(m.Escaped(), o) && m.IsWritable(o)
}

// MayBeShared reports whether another thread may write through a pointer's targets.
func (m *Machine) MayBeShared(pointer dataflow.Set) bool {
	if !m.StartsThreads || !m.Staged && !m.HasThreads() {
		return false
	}
	return m.IsForeign(pointer) || slices.ContainsFunc(m.Sets.Memory(pointer), func(l signatures.Location) bool { return m.isShared(m.Space.Object(l)) })
}

// StartThreads notes that a thread or a signal handler may run from now on.
func (m *Machine) StartThreads() {
	if !m.HasThreads() {
		m.Memory().Create(m.Env.threads, dataflow.Empty)
		m.ForgetPaths()
	}
}
