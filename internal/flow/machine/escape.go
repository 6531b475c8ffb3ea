package machine

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// The Environment is what lies outside the program's own memory. Its state is kept
// in hidden objects of the table, so it is merged, sliced and renamed like the rest.
type Environment struct {
	Escaped signatures.Object // points to what unknown code knows of
	Given   signatures.Object // points to what an entry's caller knows of
	threads signatures.Object // exists once a thread or a handler may run
	AtExit  signatures.Object // points to the handlers that exit calls
	Outside signatures.Object // all that was stored through external pointers
	defined signatures.Object // exists unless every path has followed an unset pointer
	starts  map[dataflow.Set]dataflow.Set
	classes map[*syntax.Type]signatures.Object

	Exported  dataflow.Set // the globals that other files can name
	IsLibrary bool         // entry points have external arguments

}

func newEnvironment(m *Machine) Environment {
	var exported []signatures.Location
	for _, v := range m.Program.Variables {
		if v.Exported && (v.Defined || !libc.Owns(v)) && len(v.Candidates) == 0 && len(m.Layouts.Of(v.Type)) > 0 {
			exported = append(exported, m.Space.Start(m.Names.Variable(v)))
		}
	}
	return Environment{
		Escaped:  m.Names.Hidden("escaped", 0),
		Given:    m.Names.Hidden("given", 0),
		threads:  m.Names.Hidden("threads", 0),
		AtExit:   m.Names.Hidden("atexit", 0),
		Outside:  m.Names.Hidden(OutsidePrefix, 0),
		defined:  m.Names.Hidden("defined", 0),
		starts:   map[dataflow.Set]dataflow.Set{},
		classes:  map[*syntax.Type]signatures.Object{},
		Exported: m.Sets.Of(exported),
	}
}

// AllOf is every byte of o.
func AllOf(o signatures.Object) dataflow.Source {
	return dataflow.Source{Object: o, Region: signatures.Everything}
}

// HeldBy returns every target of every pointer in o.
func (m *Machine) HeldBy(o signatures.Object) dataflow.Set { return m.Memory().Dereference(AllOf(o)) }

// Escape makes targets, and all that they lead to, known to unknown code for good.
func (m *Machine) Escape(targets dataflow.Set) {
	if m.Staged || !m.State.Live || len(m.Sets.Memory(targets)) == 0 {
		return
	}
	known := m.Escaped()
	if m.Sets.Union(known, m.escapable(targets)) == known {
		return
	}
	added := m.Memory().Reachable(targets, func(o signatures.Object) bool { return m.CanEscape(o) && !m.Sets.Mentions(known, o) })
	m.AddTo(AllOf(m.Env.Escaped), added)
	if m.HasThreads() {
		m.hooks.Shared(added)
	}
}

// CanEscape reports whether it matters that unknown code knows of o.
func (m *Machine) CanEscape(o signatures.Object) bool {
	kind := m.Space.Kind(o)
	return m.Space.Age(o) != signatures.Dead && kind != signatures.String && kind != signatures.External
}

// escapable returns the starts of the objects of s that can escape.
func (m *Machine) escapable(s dataflow.Set) dataflow.Set {
	starts, ok := m.Env.starts[s]
	if !ok {
		starts = m.Sets.Map(m.Sets.Flatten(s), func(l signatures.Location, out []signatures.Location) []signatures.Location {
			if o := m.Space.Object(l); l.IsMemory() && m.CanEscape(o) {
				return append(out, m.Space.Start(o))
			}
			return out
		})
		m.Env.starts[s] = starts
	}
	return starts
}

// Escaped returns all that has escaped.
func (m *Machine) Escaped() dataflow.Set { return m.HeldBy(m.Env.Escaped) }

// IsWritable reports whether a store through a pointer can put an address in o.
func (m *Machine) IsWritable(o signatures.Object) bool {
	if v := m.Names.VariableOf(o); v != nil {
		return !objects.IsConst(v.Type) && m.Space.Size(o) >= m.Word
	}
	kind := m.Space.Kind(o)
	return kind == signatures.Heap || kind == signatures.Stack || kind == signatures.Library
}

// StoreToEscaped adds value to every pointer that unknown code can reach.
func (m *Machine) StoreToEscaped(value dataflow.Set) {
	m.Escape(value)
	for _, l := range slices.Concat(m.Sets.Memory(m.Escaped()), m.Sets.Memory(m.GivenObjects())) {
		if o := m.Space.Object(l); m.IsWritable(o) {
			m.storeAnywhereIn(o, value)
		}
	}
	m.writeOutside(layout.Place{}, signatures.Everything, value)
}

// storeAnywhereIn is a store that may be to any byte of o. Only a plain pointer takes
// the targets by name; in a struct they would reach every member.
func (m *Machine) storeAnywhereIn(o signatures.Object, value dataflow.Set) {
	if v := m.Names.VariableOf(o); v == nil || !v.Type.IsPointer() {
		value = m.escapeAsUnknown(value)
	}
	if m.Space.Kind(o) == signatures.Library {
		m.AddTo(AllOf(o), value)
	} else {
		m.Memory().Assign(value, false, AllOf(o))
	}
}

// writeUnknown is a store through a pointer that may point to anything that escaped.
func (m *Machine) writeUnknown(part layout.Slot, value dataflow.Set) {
	switch {
	case part.IsPointer():
		m.StoreToEscaped(value)
	case m.HasAddress(value) || part.Region.Size == 1 || part.Region.Size >= m.Word:
		m.StoreToEscaped(m.escapeAsUnknown(value))
	}
}

// libraryContents is what the C library keeps in its own memory o.
func (m *Machine) libraryContents(o signatures.Object, part layout.Slot) dataflow.Set {
	if !part.IsPointer() && part.Region.Size < m.Word {
		return dataflow.Number
	}
	inner := m.AnywhereIn(o)
	switch m.Space.Signature(o).Identifier {
	case "ctype":
		return inner
	case "argv":
		inner = m.AnywhereIn(m.Names.Library("argv[]"))
	case "argv[]":
		if !part.IsPointer() {
			return dataflow.Number
		}
	}
	if part.IsPointer() {
		return m.Sets.Union(inner, dataflow.Null)
	}
	return m.Sets.Union(inner, dataflow.Number)
}
