package machine

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An external object is one that an entry's caller provides. Any two may be
// the same, so a load gives the name of what was there on entry, and whatever
// pointer of that type was stored through any of them since.

const OutsidePrefix = "outside "

// IsForeign reports whether s may point to an object under another name than its own.
func (m *Machine) IsForeign(s dataflow.Set) bool {
	return m.IsUnknown(s) || m.Env.IsLibrary && slices.ContainsFunc(m.Sets.Memory(s), m.isExternal)
}

func (m *Machine) isExternal(l signatures.Location) bool {
	return m.Space.Kind(m.Space.Object(l)) == signatures.External
}

// GivenObjects returns the program's objects that an entry's caller knows of.
func (m *Machine) GivenObjects() dataflow.Set {
	if !m.Env.IsLibrary {
		return dataflow.Empty
	}
	return m.HeldBy(m.Env.Given)
}

// mayBeGiven reports whether an external object may be o.
func (m *Machine) mayBeGiven(o signatures.Object) bool {
	if m.Staged {
		return m.Pre.Effects == nil || m.Pre.AnyName(o, m.Pre.Effects.Escapes)
	}
	switch v := m.Names.VariableOf(o); {
	case v != nil && v.Exported, v == nil && !m.Space.IsTransient(o):
		return true
	default:
		return m.Sets.Mentions(m.GivenObjects(), o)
	}
}

// classOf returns the hidden object for the pointers of one type that are
// stored outside. Nil is the class that a load of any type may see.
func (m *Machine) classOf(t *syntax.Type) signatures.Object {
	o, ok := m.Env.classes[t]
	if !ok {
		o = m.Names.Hidden(OutsidePrefix+slotClass(t), 0)
		m.Env.classes[t] = o
	}
	return o
}

// isUntyped reports whether a pointer may be accessed at p under another type
// than its own: in a union, or through a void ** that is no array.
func (m *Machine) isUntyped(p layout.Place, region signatures.Region) bool {
	return p.InUnion || p.Type == nil || p.Field == nil && region.Stride == 0 && p.Type.Elem.Kind == syntax.VoidType
}

// outsideRegions returns where an access lies in the memory that all externals
// share. A member may be reached from its own struct or from one around it,
// and a plain pointer may point to any member.
func (m *Machine) outsideRegions(p layout.Place, region signatures.Region) []signatures.Region {
	if p.Field == nil || p.Type == nil {
		return []signatures.Region{signatures.Everything}
	}
	return []signatures.Region{region, signatures.Place{Offset: p.Field.Offset}.Region(m.Word)}
}

// outsideSources lists what a load through an external pointer may see.
func (m *Machine) outsideSources(p layout.Place, region signatures.Region) []dataflow.Source {
	holders := []signatures.Object{m.classOf(p.Type), m.classOf(nil)}
	if m.isUntyped(p, region) {
		holders = []signatures.Object{m.Env.Outside}
	}
	var sources []dataflow.Source
	for _, r := range m.outsideRegions(p, region) {
		for _, o := range holders {
			sources = append(sources, dataflow.Source{Object: o, Region: r})
		}
	}
	return sources
}

// writeOutside keeps the targets of a pointer. Of raw bytes it keeps only that
// they are unknown, or one copy of bytes would reach every load.
func (m *Machine) writeOutside(p layout.Place, region signatures.Region, value dataflow.Set) {
	class := m.classOf(p.Type)
	if m.isUntyped(p, region) {
		class = m.classOf(nil)
	}
	if p.Type == nil {
		value = m.escapeAsUnknown(value)
	}
	for _, r := range m.outsideRegions(p, region) {
		m.AddTo(dataflow.Source{Object: m.Env.Outside, Region: r}, value)
		m.AddTo(dataflow.Source{Object: class, Region: r}, value)
	}
}

// escapeAsUnknown lets the addresses in value escape, and returns what then stands for them.
func (m *Machine) escapeAsUnknown(value dataflow.Set) dataflow.Set {
	if !m.HasAddress(value) {
		return dataflow.Null // of all numbers, only zero can pass for a pointer
	}
	m.Escape(value)
	return dataflow.Unknown
}

// mayHoldPointers reports whether the external o is declared as more than a buffer of numbers.
func (m *Machine) mayHoldPointers(o signatures.Object) bool {
	t := m.Names.TypeOf(o)
	return t == nil || t.Size <= 0 || t.Kind == syntax.VoidType || m.Layouts.MayHoldAddress(t)
}

func (m *Machine) readExternal(l signatures.Location, p layout.Place, part layout.Slot) dataflow.Set {
	source := m.SourceAt(l, p, part.Region)
	own := m.Memory().Dereference(source)
	isWord := part.Region.Size == m.Word && (p.InUnion || p.Field == nil)
	switch {
	case part.IsPointer():
	case p.Field != nil && !p.InUnion || !m.mayHoldPointers(source.Object):
		return m.Sets.Union(own, dataflow.Number)
	case !isWord:
		return m.Sets.Union(dataflow.Unknown, dataflow.Number)
	default:
		own = m.Sets.Union(own, dataflow.Number)
	}
	at := m.Space.Place(l).Member(p.Offset + part.Region.First)
	if part.Region.Stride != 0 || part.Region.Size > m.Word {
		at = at.Elements(m.Word, signatures.Unbounded)
	}
	initial := m.Sets.Union(m.AddressOf(m.Names.BeyondMember(source.Object, at, p.Field)), dataflow.Null)
	return m.Sets.Union(m.Sets.Union(initial, own), m.Memory().Dereference(m.outsideSources(p, source.Region)...))
}

// writeExternal takes bytes written to a buffer, or to memory of no declared
// type, to be no part of a pointer that is read under another name.
func (m *Machine) writeExternal(source dataflow.Source, p layout.Place, value dataflow.Set) {
	pointee := m.Names.TypeOf(source.Object)
	if p.Type == nil && !m.HasAddress(value) {
		return // a load may give null anyway
	}
	m.Escape(value)
	if p.Type == nil {
		value = m.escapeAsUnknown(value)
	}
	m.AddTo(source, value)
	if p.Type == nil && !p.InUnion && (pointee == nil || !m.Layouts.HoldsPointer(pointee)) {
		m.AddTo(AllOf(m.Env.Outside), value)
		return
	}
	m.writeOutside(p, source.Region, value)
	for _, l := range m.Sets.Memory(m.GivenObjects()) {
		if o := m.Space.Object(l); m.IsWritable(o) && mayContain(m.Names.TypeOf(o), pointee) {
			m.storeAnywhereIn(o, value)
		}
	}
}

// mayContain reports whether an object of type outer may hold one of type inner.
func mayContain(outer, inner *syntax.Type) bool {
	switch {
	case outer == nil || inner == nil || inner.Kind == syntax.VoidType || inner.Size == 1:
		return true
	case outer.Kind == syntax.ArrayType:
		return outer.Elem.Size == 1 || mayContain(outer.Elem, inner)
	case outer.Kind == inner.Kind && (outer.IsPointer() || outer.Name == inner.Name):
		return true
	}
	return slices.ContainsFunc(outer.Fields, func(f *syntax.Field) bool { return mayContain(f.Type, inner) })
}

// writeAliases passes a store to a named object on to those who know it by another name.
func (m *Machine) writeAliases(source dataflow.Source, p layout.Place, value dataflow.Set) {
	if !m.HasAddress(value) {
		return
	}
	isGiven := m.Sets.Mentions(m.GivenObjects(), source.Object)
	if isGiven {
		m.writeOutside(p, source.Region, value)
	}
	if isGiven || m.Sets.Mentions(m.Escaped(), source.Object) {
		m.Escape(value)
	}
}

// writesForeign reports whether a callee may have written what read reads
// through an unknown or external pointer.
func (m *Machine) writesForeign(writes dataflow.Slice, read layout.Access) bool {
	touched := func(source dataflow.Source) bool { return m.Sets.Touches(writes, source) }
	region := signatures.Place{Offset: read.Offset}.Region(m.Word)
	if slices.ContainsFunc(m.outsideSources(read.Place, region), touched) {
		return true
	}
	known := m.GivenObjects()
	if m.IsUnknown(read.Pointer) {
		known = m.Sets.Union(known, m.Escaped())
	}
	return slices.ContainsFunc(m.Sets.Memory(known), func(l signatures.Location) bool { return touched(AllOf(m.Space.Object(l))) })
}
