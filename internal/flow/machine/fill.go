package machine

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An array's elements are one cell, so a store to one keeps the old targets. A
// loop that stores to each element in turn is followed by a pathFact, which
// collects the faults of all that is stored there. If that fact still holds as
// the loop ends, the array has no others.

// StartFill notes that a loop is about to fill an array.
func (m *Machine) StartFill(fill outline.Fill) {
	path := m.paths.of(fill.Target)
	if path == noPath || !m.State.Live {
		return
	}
	m.forget(func(k pathFact) bool { return k.path == path && k.other == filledSoFar })
	needs := m.dependenciesOf(fill.Target, nil)
	if needs != nil {
		needs.registers = slices.DeleteFunc(needs.registers, func(v *syntax.Variable) bool { return v == fill.Counter })
	}
	m.learn(pathFact{path: path, other: filledSoFar, dependencies: needs})
}

// EndFill is for the state in which the loop's counter has got to its count.
func (m *Machine) EndFill(fill outline.Fill) {
	i := findKnown(m.State.known, m.paths.of(fill.Target), filledSoFar)
	if i < 0 || !m.isWhole(fill) {
		return
	}
	p := m.hooks.Locate(fill.Target)
	source := m.SourceAt(m.Sets.Memory(p.Pointer)[0], p, m.PointerSlot().Region)
	if old := m.Memory().Dereference(source); !m.IsInherited(old) {
		m.Memory().Assign(m.OnlyFaults(old, m.State.known[i].value), true, source)
	}
}

// isWhole reports whether a loop counts through every element of one array.
func (m *Machine) isWhole(fill outline.Fill) bool {
	base := fill.Element.X
	if base.Kind == syntax.Decay {
		array := base.X
		isOwn := array.Kind == syntax.VariableRef || array.Field != nil && !array.Field.OpenEnded
		return isOwn && fill.Count.Kind == syntax.Constant && fill.Count.Value == array.Type.Len && m.IsCertain(m.hooks.Locate(array))
	}
	start := m.hooks.Locate(&syntax.Expr{Kind: syntax.Deref, X: base, Type: fill.Element.Type})
	if !m.IsCertain(start) {
		return false
	}
	l := m.Sets.Memory(start.Pointer)[0]
	block := m.Space.Object(l)
	site := m.Names.SiteOf(block)
	if l != m.Space.Start(block) || site == nil || site.Kind != syntax.Call || m.ModelOf(site) == nil {
		return false
	}
	// A variable has the same value only in the same call of its function.
	isOfThisCall := !m.Frame.Recursive && IsNew(block, m.Frame.Input, m.State.Aged)
	sizes := slices.DeleteFunc(slices.Clone(site.Args), func(e *syntax.Expr) bool { return e.Type.IsPointer() && m.ModelOf(site).Resizes != 0 })
	return fill.IsSizeOf(sizes...) && (fill.Count.Kind == syntax.Constant || isOfThisCall)
}
