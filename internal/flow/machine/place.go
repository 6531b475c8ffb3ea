package machine

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/model/linker"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Linked chooses among the definitions of one name those that may be linked
// with the main being analysed.
func Linked[D any](m *Machine, definitions []D, unitOf func(D) *syntax.Unit) []D {
	var unclaimed []D
	for _, definition := range definitions {
		unit := unitOf(definition)
		if m.Main != nil && unit == m.Main.Unit {
			return []D{definition}
		}
		if !slices.ContainsFunc(m.Program.Mains, func(main *syntax.Function) bool { return main.Unit == unit }) {
			unclaimed = append(unclaimed, definition)
		}
	}
	if m.Main == nil || len(unclaimed) == 0 {
		return definitions
	}
	return unclaimed
}

// PlaceOf returns where a variable lies.
func (m *Machine) PlaceOf(v *syntax.Variable) layout.Place {
	if outline.IsRegister(v) {
		return layout.Place{Register: v}
	}
	if len(v.Candidates) > 0 {
		pointer := dataflow.Empty
		for _, definition := range Linked(m, v.Candidates, func(v *syntax.Variable) *syntax.Unit { return v.Unit }) {
			pointer = m.Sets.Union(pointer, m.PlaceOf(definition).Pointer)
		}
		return layout.Place{Pointer: pointer, Named: true}
	}
	if members := m.Sections.Members(v); len(members) > 0 {
		return layout.Place{Pointer: m.inSection(v, members)}
	}
	o := m.Names.Variable(v)
	// A jump may have passed over the declaration.
	if v.Storage != syntax.Static && m.State.Live && !m.State.Table.Exists(o) {
		m.Memory().Create(o, dataflow.Uninitialized)
	}
	return layout.Place{Pointer: m.AddressOf(o), Named: true}
}

// inSection is the address of a section's bound: any item of its table. The
// bound's own object stands for the items of files that we were not given.
func (m *Machine) inSection(bound *syntax.Variable, members []*syntax.Variable) dataflow.Set {
	var items []dataflow.Set
	if !m.Libc.Whole {
		items = append(items, m.AnywhereIn(m.Names.Variable(bound)))
	}
	for _, v := range members {
		items = append(items, m.Move(m.AddressOf(m.Names.Variable(v)), objects.Move{Kind: objects.ByElements, Bytes: linker.Stride(v)}))
	}
	return m.UnionOf(items)
}

// isUntrackedNumber reports whether an access is to a number that we do not follow: a
// variable too narrow for an address, or a struct member that no cast connects
// with pointers. An address stored there escapes, and can only come back as unknown.
func (m *Machine) isUntrackedNumber(p layout.Place, t *syntax.Type) bool {
	switch {
	case t.Kind != syntax.IntegerType && t.Kind != syntax.FloatType || p.InUnion:
		return false
	case p.Field != nil:
		return t.Size < m.Word || !m.AddressMembers[p.Field.Name]
	default:
		return p.Named && t.Size < m.Word
	}
}

// SourceAt is the bytes of one slot at one of the locations that p.Pointer points to.
func (m *Machine) SourceAt(l signatures.Location, p layout.Place, part signatures.Region) dataflow.Source {
	recent := &m.recentSources[(uint64(l)*61+uint64(p.Offset+part.First))%uint64(len(m.recentSources))]
	if recent.location != l || recent.offset != p.Offset || recent.part != part {
		region := layout.RegionAt(m.Space.Place(l).Member(p.Offset), part)
		*recent = recentSource{l, p.Offset, part, dataflow.Source{Object: m.Space.Object(l), Region: region}}
	}
	return recent.source
}

// A recentSource saves the divisions that finding a region takes.
type recentSource struct {
	location signatures.Location
	offset   int64
	part     signatures.Region
	source   dataflow.Source
}

// IsCertain reports whether p is the same bytes of one object on every path,
// so that writing it replaces what it held. Null does not count: writing there traps.
func (m *Machine) IsCertain(p layout.Place) bool {
	targets := m.Sets.Memory(p.Pointer)
	if len(targets) != 1 || m.IsUnknown(p.Pointer) || !m.Space.Place(targets[0]).IsExact() {
		return false
	}
	o := m.Space.Object(targets[0])
	return m.IsOne(o) && m.Space.Kind(o) != signatures.External && !m.isShared(o) && (!m.Staged || m.Follows(o))
}

// TypeOf returns an object's declared type, the type that its allocation is cast to, or nil.
func (m *Machine) TypeOf(o signatures.Object) *syntax.Type {
	site := m.Names.SiteOf(o)
	if site == nil || site.Kind != syntax.Call {
		return m.Names.TypeOf(o)
	}
	return cmp.Or(m.CastTo[site], site.Type.Elem)
}
