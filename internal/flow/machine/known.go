package machine

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A pathFact is the value of a path, or that it equals another.
type pathFact struct {
	path, other pathID // other is noPath when the value is known instead
	value       dataflow.Set
	apart       bool // the copies differ by an offset, so only following one says anything of the other
	*dependencies
}

// dependencies are what must stay unwritten for a pathFact to hold.
type dependencies struct {
	exprs     [2]*syntax.Expr // that spell the path and the other
	registers []*syntax.Variable
	reads     []layout.Access // the path's own place is last
}

// RecallPath returns the value of e if it is a known path.
func (m *Machine) RecallPath(e *syntax.Expr) (dataflow.Set, bool) {
	if len(m.State.known) == 0 || !e.Type.IsPointer() {
		return dataflow.Empty, false
	}
	if i := findKnown(m.State.known, m.paths.of(e), noPath); i >= 0 {
		return m.State.known[i].value, true
	}
	return dataflow.Empty, false
}

func findKnown(known []pathFact, path, other pathID) int {
	return slices.IndexFunc(known, func(k pathFact) bool { return k.path == path && k.other == other })
}

// UpdatePath changes the value of e if it is a known path.
func (m *Machine) UpdatePath(e *syntax.Expr, value dataflow.Set) bool {
	i := findKnown(m.State.known, m.paths.of(e), noPath)
	if i >= 0 {
		m.State.known = slices.Clone(m.State.known)
		m.State.known[i].value = value
	}
	return i >= 0
}

// RememberPath notes the value of the lvalue e, if it is a path.
func (m *Machine) RememberPath(e *syntax.Expr, value dataflow.Set) {
	if path := m.paths.of(e); path != noPath && !m.UpdatePath(e, value) {
		m.learn(pathFact{path: path, other: noPath, value: value, dependencies: m.dependenciesOf(e, nil)})
	}
}

// RememberCopy notes after left = right that a test of one is a test of both.
func (m *Machine) RememberCopy(left, right *syntax.Expr, value dataflow.Set) {
	isDoubtful := m.OnlyNull(value) != dataflow.Empty || m.Sets.Has(value, dataflow.NearNull)
	if !m.State.Live || !left.Type.IsPointer() || !right.Type.IsPointer() || !isDoubtful && !m.AllCopies {
		return
	}
	base, _ := semantics.AddressBase(right)
	// A call in the offset may have changed the base.
	if base == nil || base != right && m.Is(right, outline.Sequenced) {
		return
	}
	apart := base != right
	right = semantics.WithoutPointerCasts(base)
	path, other := m.paths.of(left), m.paths.of(right)
	if path == noPath || other == noPath || findKnown(m.State.known, path, other) >= 0 {
		return
	}
	// After p = p->next, the two differ.
	written := m.hooks.Locate(left)
	if source := m.dependenciesOf(right, nil); source != nil && !m.isBrokenBy(source, written) {
		m.learn(pathFact{path: path, other: other, apart: apart, dependencies: m.dependenciesOf(left, right)})
	}
}

// RememberCopyTo is RememberCopy for an initialiser.
func (m *Machine) RememberCopyTo(v *syntax.Variable, right *syntax.Expr) {
	name, ok := m.spellings[v]
	if !ok {
		name = &syntax.Expr{ID: v.Init.ID, Kind: syntax.VariableRef, Var: v, Type: v.Type}
		ordered.Put(&m.spellings, v, name)
	}
	m.RememberCopy(name, right, m.LoadRegister(v))
}

func (m *Machine) isBrokenBy(r *dependencies, written layout.Place) bool {
	if written.Register != nil {
		return slices.Contains(r.registers, written.Register)
	}
	return slices.ContainsFunc(r.reads, func(read layout.Access) bool { return m.MayOverlap(read, layout.Access{Place: written, Size: m.Word}) })
}

func (m *Machine) learn(k pathFact) {
	if k.dependencies == nil {
		return
	}
	known := m.State.known
	if len(known) == tuning.MaxKnownPaths {
		known = known[1:]
	}
	m.State.known = append(slices.Clip(known), k)
}

// copiesOf lists the paths known to equal one, directly or not, or with apart
// to point into the same object.
func (m *Machine) copiesOf(path pathID, apart bool) []*syntax.Expr {
	var copies []*syntax.Expr
	for found, i := []pathID{path}, 0; i < len(found); i++ {
		for _, k := range m.State.known {
			if k.apart && !apart {
				continue
			}
			if k.other >= 0 && k.path == found[i] && !slices.Contains(found, k.other) {
				found, copies = append(found, k.other), append(copies, k.exprs[1])
			} else if k.other == found[i] && !slices.Contains(found, k.path) {
				found, copies = append(found, k.path), append(copies, k.exprs[0])
			}
		}
	}
	return copies
}

// dependenciesOf returns nil if another thread may write what the paths read.
func (m *Machine) dependenciesOf(path, other *syntax.Expr) *dependencies {
	r := &dependencies{exprs: [2]*syntax.Expr{path, other}}
	if other != nil {
		m.addDependencies(r, other, true)
	}
	m.addDependencies(r, path, true)
	if slices.ContainsFunc(r.reads, func(read layout.Access) bool { return m.MayBeShared(read.Pointer) }) {
		return nil
	}
	return r
}

func (m *Machine) addDependencies(r *dependencies, e *syntax.Expr, isRead bool) {
	if e.X != nil {
		m.addDependencies(r, e.X, e.Kind != syntax.Member && e.Kind != syntax.Decay && e.Kind != syntax.AddressOf)
	}
	if e.Y != nil {
		m.addDependencies(r, e.Y, true)
	}
	if !isRead || !semantics.IsLvalue(e) {
		return
	}
	if p := m.hooks.Locate(e); p.Register != nil {
		r.registers = append(r.registers, p.Register)
	} else {
		r.reads = append(r.reads, layout.Access{Place: p, Size: m.Word})
	}
}

// forget drops the facts that broken accepts.
func (m *Machine) forget(broken func(pathFact) bool) {
	if first := slices.IndexFunc(m.State.known, broken); first >= 0 {
		rest := slices.DeleteFunc(slices.Clone(m.State.known[first+1:]), broken)
		m.State.known = append(slices.Clip(m.State.known[:first]), rest...)
	}
}

// ForgetRegister drops what is known of v and of the paths that read v.
func (m *Machine) ForgetRegister(v *syntax.Variable) {
	if m.State.status.variable == v {
		m.ForgetStatus()
	}
	m.forget(func(k pathFact) bool { return slices.Contains(k.registers, v) })
}

// ForgetReads drops the facts that rest on a read that written accepts.
func (m *Machine) ForgetReads(written func(layout.Access) bool) {
	m.forget(func(k pathFact) bool { return slices.ContainsFunc(k.reads, written) })
}

// ForgetMemory accounts for a store of value. A path whose own place may be
// written, and no other, may now have that value too.
func (m *Machine) ForgetMemory(written layout.Access, value dataflow.Set) {
	overlaps := func(read layout.Access) bool { return m.MayOverlap(read, written) }
	known, changed := m.State.known, false
	for i := len(known) - 1; i >= 0; i-- {
		k := known[i]
		hit := slices.IndexFunc(k.reads, overlaps)
		if hit < 0 {
			continue
		}
		if !changed {
			known, changed = slices.Clone(known), true
		}
		switch {
		case k.other >= 0 || hit < len(k.reads)-1 || written.Type == nil:
			known = slices.Delete(known, i, i+1)
		case k.other == noPath:
			known[i].value = m.Sets.Union(k.value, value)
		default:
			known[i].value = m.Sets.Union(k.value, m.FaultsOf(value))
		}
	}
	m.State.known = known
}

// ForgetObject drops what is known about an object that is being renamed.
func (m *Machine) ForgetObject(o signatures.Object) {
	m.forget(func(k pathFact) bool {
		return m.Sets.Mentions(k.value, o) || slices.ContainsFunc(k.reads, func(read layout.Access) bool { return m.Sets.Mentions(read.Pointer, o) })
	})
}

// mergeKnown keeps what both sides know, and reports whether that is less than a.
func (m *Machine) mergeKnown(a, b []pathFact) ([]pathFact, bool) {
	if len(a) == 0 || len(a) == len(b) && &a[0] == &b[0] {
		return a, false
	}
	merged, lost := make([]pathFact, 0, len(a)), false
	for _, k := range a {
		i := findKnown(b, k.path, k.other)
		if i < 0 {
			lost = true
			continue
		}
		joined := pathFact{k.path, k.other, m.Sets.Union(k.value, b[i].value), k.apart || b[i].apart, m.mergeDependencies(k.dependencies, b[i].dependencies)}
		merged, lost = append(merged, joined), lost || joined != k
	}
	if !lost {
		return a, false
	}
	return merged, true
}

// mergeDependencies relies on equal paths reading the same number of places.
func (m *Machine) mergeDependencies(a, b *dependencies) *dependencies {
	merged := a
	for i := range a.reads {
		if pointer := m.Sets.Union(a.reads[i].Pointer, b.reads[i].Pointer); pointer != a.reads[i].Pointer {
			if merged == a {
				merged = &dependencies{a.exprs, a.registers, slices.Clone(a.reads)}
			}
			merged.reads[i].Pointer = pointer
		}
	}
	return merged
}

// AreCopies reports whether two expressions are paths that are known to be equal.
func (m *Machine) AreCopies(left, right *syntax.Expr) bool {
	a, b := m.paths.find(left), m.paths.find(right)
	return a != noPath && (a == b || slices.ContainsFunc(m.copiesOf(a, false), func(other *syntax.Expr) bool { return m.paths.of(other) == b }))
}

// ForgetPaths drops all that is known of access paths.
func (m *Machine) ForgetPaths() { m.State.known = nil }

// IsPath reports whether the lvalue e is an access path.
func (m *Machine) IsPath(e *syntax.Expr) bool { return m.paths.of(e) != noPath }

// Knows reports whether the value of the path e is known.
func (m *Machine) Knows(e *syntax.Expr) bool {
	return findKnown(m.State.known, m.paths.of(e), noPath) >= 0
}

// CopiesOf lists the paths known to equal the path e, directly or not, or with
// apart to point into the same object.
func (m *Machine) CopiesOf(e *syntax.Expr, apart bool) []*syntax.Expr {
	return m.copiesOf(m.paths.of(e), apart)
}

// ReadsToLocate lists the loads that find where the path e lies. It fails if another thread may write one.
func (m *Machine) ReadsToLocate(e *syntax.Expr) ([]layout.Access, bool) {
	needs := m.dependenciesOf(e, nil)
	if needs == nil {
		return nil, false
	}
	return needs.reads[:len(needs.reads)-1], true
}
