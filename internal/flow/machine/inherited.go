package machine

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file is the memory of a staged walk. An object that is not in the table
// holds what the pre-analysis says, and so does a cell that is marked inherited.
// That is always sound, so a write that cannot be followed only has to mark cells.

type staging struct {
	Staged bool // the walk is a staged one, and not of the whole program in context
	// Inherited, in a cell, stands for whatever the pre-analysis says of the expression that reads it.
	Inherited dataflow.Set

	// An object that is as it is here needs no marking. It is the table that
	// roots start from, or one whose objects were all given up.
	unfollowed dataflow.Table
	owners     map[*syntax.Expr]*syntax.Function // of the calls that name objects

	// The last answer of FollowedIn, since most statements between two calls change only registers.
	listed    []signatures.Object
	listedFor [2]dataflow.Table
}

// Stage makes the walk a staged one.
func (m *Machine) Stage() {
	m.staging = staging{Staged: true, Inherited: m.AddressOf(m.Names.Hidden("inherited", 0)), owners: map[*syntax.Expr]*syntax.Function{}}
}

// SetBase says that roots start from a table, whose objects thus never need marking.
func (m *Machine) SetBase(base dataflow.Table) { m.unfollowed = base }

// FollowedIn lists the objects of which a table knows more than a root starts with. The caller must not change the list.
func (m *Machine) FollowedIn(table dataflow.Table) []signatures.Object {
	if key := [2]dataflow.Table{table.WithRegistersOf(dataflow.Table{}), m.unfollowed}; key != m.listedFor {
		m.listedFor, m.listed = key, table.ChangedFrom(m.unfollowed)
	}
	return m.listed
}

// IsInherited reports whether part of a value must be taken from the pre-analysis.
func (m *Machine) IsInherited(value dataflow.Set) bool {
	return m.Staged && m.Sets.Mentions(value, m.Space.Object(m.Sets.Locations(m.Inherited)[0]))
}

// Resolved is the value of e, with the pre-analysis's set in place of Inherited.
func (m *Machine) Resolved(e *syntax.Expr, value dataflow.Set) dataflow.Set {
	switch {
	case !m.IsInherited(value) || e.Type.IsAggregate():
		return value
	case e.Type.IsPointer() && m.Sets.Has(value, dataflow.Uninitialized):
		return m.Sets.Union(m.Pre.ValueOf(e), dataflow.Uninitialized)
	default:
		return m.Pre.ValueOf(e)
	}
}

// IsWide reports whether a staged walk finds s not worth moving or comparing place by place.
func (m *Machine) IsWide(s dataflow.Set) bool {
	return m.Staged && len(m.Sets.Locations(s)) > tuning.WideSet
}

// Follows reports whether the table says what o holds.
func (m *Machine) Follows(o signatures.Object) bool {
	kind := m.Space.Kind(o)
	if kind != signatures.Variable && kind != signatures.Heap && kind != signatures.Stack || m.Space.Age(o) == signatures.AnyAge {
		return false
	}
	return m.Memory().Exists(o) && !m.isShared(o) && !m.Pre.IsChunk(o)
}

// readsInherited reports whether a pointer may lead to memory that is not followed.
func (m *Machine) readsInherited(pointer dataflow.Set) bool {
	return m.IsWide(pointer) || m.IsUnknown(pointer) || slices.ContainsFunc(m.Sets.Memory(pointer), func(l signatures.Location) bool {
		o := m.Space.Object(l)
		return m.Space.Kind(o) != signatures.String && m.Space.Kind(o) != signatures.Function && m.Space.Age(o) != signatures.Dead && !m.Follows(o)
	})
}

// writeStaged is Write for a staged walk.
func (m *Machine) writeStaged(p layout.Place, part layout.Slot, value dataflow.Set, certain bool) {
	isWide, isBlind := m.IsWide(p.Pointer), m.IsUnknown(p.Pointer)
	for _, l := range m.Sets.Memory(p.Pointer) {
		o := m.Space.Object(l)
		if isWide || !m.Follows(o) {
			if isBlind = isBlind || isWide || m.Space.Age(o) == signatures.AnyAge || m.Space.Kind(o) == signatures.External || m.Space.Kind(o) == signatures.Hidden; isWide {
				break
			}
			continue
		}
		source := m.SourceAt(l, p, part.Region)
		switch {
		case source.Region.First >= m.Space.Size(o) || !m.IsWritable(o) && !p.Named:
		case certain:
			m.Memory().Assign(value, true, source)
		case m.IsInherited(value):
			m.inherit(source)
		case m.Memory().Dereference(source) != m.Inherited:
			m.Memory().Assign(value, false, source)
		}
	}
	if isBlind {
		m.inheritAliases(p, part)
	}
}

// inheritAliases marks the followed objects that a pointer may know by another name.
func (m *Machine) inheritAliases(p layout.Place, part layout.Slot) {
	isAnything, isForeign := m.IsInherited(p.Pointer), m.IsForeign(p.Pointer)
	for _, o := range m.followedObjects() {
		switch {
		case isAnything, isForeign && m.mayBeGiven(o), m.IsWide(p.Pointer) && m.Pre.IsAmong(o, p.Pointer):
			m.inherit(AllOf(o))
		case !m.IsWide(p.Pointer) && m.Space.IsTransient(o):
			for _, l := range m.Sets.Memory(p.Pointer) {
				if other := m.Space.Object(l); m.Space.Age(other) == signatures.AnyAge && m.Pre.MayBeOne(o, other) {
					m.inherit(dataflow.Source{Object: o, Region: m.regionUnder(o, l, p, part)})
				}
			}
		}
	}
}

// regionUnder is the bytes of o that a write at l touches. Where types have
// placed l, as in a block that starts at an unknown offset, that may be any.
func (m *Machine) regionUnder(o signatures.Object, l signatures.Location, p layout.Place, part layout.Slot) signatures.Region {
	if b := m.Pre.Types.BlockOf(m.Space.Aged(m.Space.Object(l), signatures.Newest)); m.Space.Kind(o) != signatures.Variable && (b == nil || !b.IsSingle()) {
		return signatures.Everything
	}
	return m.SourceAt(l, p, part.Region).Region
}

// followedObjects lists those of which the table knows more than a root starts with.
// What is done to them depends on the list, and not only on what the frame reads.
func (m *Machine) followedObjects() []signatures.Object {
	m.Frame.IsOpaque = true
	followed := m.FollowedIn(m.State.Table)
	m.Budget.Steps += int64(len(followed))
	if int64(len(followed)) > tuning.MaxFollowed*m.Budget.Scale {
		m.stopFollowing(followed)
		return m.State.Table.ChangedFrom(m.unfollowed)
	}
	return followed
}

// stopFollowing leaves the contents of some objects to the pre-analysis, so that they need not be listed again.
func (m *Machine) stopFollowing(objects []signatures.Object) {
	for _, o := range objects {
		if m.Names.SiteOf(o) != nil && m.IsOne(o) {
			m.Demote(o, nil)
		}
	}
	var kept []signatures.Object
	for _, o := range m.State.Table.ChangedFrom(m.unfollowed) {
		if kind := m.Space.Kind(o); kind == signatures.Variable || (kind == signatures.Heap || kind == signatures.Stack) && !m.IsOne(o) {
			m.inherit(AllOf(o))
		} else {
			kept = append(kept, o)
		}
	}
	m.unfollowed = m.State.Table
	for _, o := range kept {
		dataflow.Memory{Domain: m.Sets, Table: &m.unfollowed, Footprint: &m.Untracked}.Remove(o)
	}
}

func (m *Machine) inherit(source dataflow.Source) {
	if m.Memory().Dereference(source) != m.Inherited {
		m.Memory().Assign(m.Inherited, true, source)
	}
}

// MayWrite reports whether the pre-analysis lets a call change what read reads.
func (m *Machine) MayWrite(writes solution.Writes, read layout.Access) bool {
	if m.IsWide(read.Pointer) || m.IsForeign(read.Pointer) {
		return !writes.IsEmpty()
	}
	return slices.ContainsFunc(m.Sets.Memory(read.Pointer), func(l signatures.Location) bool {
		o := m.Space.Object(l)
		return m.Pre.AnyName(o, func(name signatures.Object) bool {
			return writes.Touch(name, m.regionUnder(o, l, read.Place, layout.Slot{Region: signatures.Region{Size: read.Size}}))
		})
	})
}

// ApplyWrites gives the current state the effects of a call that is not followed.
func (m *Machine) ApplyWrites(writes solution.Writes) {
	if !m.State.Live {
		return
	}
	if m.Frame.IsOpaque = true; writes.IsEmpty() {
		return
	}
	m.ForgetReads(func(read layout.Access) bool { return m.MayWrite(writes, read) })
	for _, o := range m.followedObjects() {
		if site := m.Names.SiteOf(o); site != nil && m.IsOne(o) && writes.Run(m.owners[site]) {
			m.Demote(o, nil)
			o = m.Space.Aged(o, signatures.Older)
		}
		if m.Space.Size(o) < m.Word {
			continue // it holds no address
		}
		m.Pre.AnyName(o, func(name signatures.Object) bool {
			if !writes.Touch(name, signatures.Everything) {
				return false
			}
			for region := range writes.Regions(name) {
				if b := m.Pre.Types.BlockOf(name); m.Space.Kind(o) != signatures.Variable && (b == nil || !b.IsSingle()) {
					region = signatures.Everything
				}
				m.inherit(dataflow.Source{Object: o, Region: region})
			}
			return false
		})
	}
}
