package machine

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/interval"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An Outcome is one way in which an expression, or the body of a function, ends.
type Outcome struct {
	State   State
	Value   dataflow.Set
	Numbers interval.Interval // that an integer may be
	Checked []Check           // of a call
}

// A Check says that a function has followed or tested one of its parameters, or
// a pointer that the parameter points to, so that fewer faults are left in it.
type Check struct {
	Parameter int
	Path      *syntax.Expr // such as p->next or *p; nil for the parameter p itself
	Faults    dataflow.Set // that it may still have
}

// Outcome is the one outcome of an expression that has just given a value.
func (m *Machine) Outcome(value dataflow.Set) Outcome {
	return Outcome{State: m.State, Value: value, Numbers: interval.Any}
}

// MergeOutcomes returns one outcome for all of a list.
func (m *Machine) MergeOutcomes(outcomes ...Outcome) Outcome {
	var merged Outcome
	for _, o := range outcomes {
		switch {
		case !merged.State.Live:
			merged = o
		case o.State.Live:
			merged = Outcome{m.Merge(merged.State, o.State), m.Sets.Union(merged.Value, o.Value), merged.Numbers.Join(o.Numbers), m.mergeChecks(merged.Checked, o.Checked)}
		}
	}
	merged.State.partition = nil
	return merged
}

// AddOutcome adds to a list in which no two outcomes have the same signs.
func (m *Machine) AddOutcome(list []Outcome, o Outcome) []Outcome {
	if !o.State.Live {
		return list
	}
	i := slices.IndexFunc(list, func(known Outcome) bool { return known.Numbers.Signs() == o.Numbers.Signs() })
	if i < 0 {
		return append(list, o)
	}
	list[i] = m.MergeOutcomes(list[i], o)
	return list
}

func (m *Machine) mergeChecks(a, b []Check) []Check {
	var merged []Check
	for _, x := range a {
		for _, y := range b {
			if x.Parameter == y.Parameter && (x.Path == y.Path || x.Path != nil && y.Path != nil && m.paths.of(x.Path) == m.paths.of(y.Path)) {
				merged = append(merged, Check{x.Parameter, x.Path, m.Sets.Union(x.Faults, y.Faults)})
				break
			}
		}
	}
	return merged
}

// Checks lists what the current state knows of a parameter that is never assigned.
func (m *Machine) Checks(list []Check, i int, argument dataflow.Set, withPaths bool) []Check {
	v := m.Frame.Function.Params[i]
	if faults := m.FaultsOf(m.LoadRegister(v)); faults != m.FaultsOf(argument) {
		list = append(list, Check{i, nil, faults})
	}
	for _, k := range m.State.known {
		if !withPaths || k.other != noPath && k.other != faultsOnly {
			continue
		}
		site, faults := semantics.DereferenceIn(k.exprs[0]), m.FaultsOf(k.value)
		if site != nil && site.Kind != syntax.Index && !m.Sets.Has(faults, dataflow.Null) {
			if base := semantics.WithoutPointerCasts(site.X); base.Kind == syntax.VariableRef && base.Var == v {
				list = append(list, Check{i, k.exprs[0], faults})
			}
		}
	}
	return list
}

// RememberCheck notes what a callee has found of a path, which starts at the caller's argument.
func (m *Machine) RememberCheck(check Check, argument *syntax.Expr) {
	if base := semantics.DereferenceIn(check.Path).X.Type.Elem; base.Size != argument.Type.Elem.Size || base.Kind != argument.Type.Elem.Kind {
		return
	}
	key := [2]*syntax.Expr{check.Path, argument}
	path := m.rebased[key]
	if path == nil {
		path = rebase(check.Path, argument)
		ordered.Put(&m.rebased, key, path)
	}
	id := m.paths.of(path)
	m.forget(func(k pathFact) bool { return k.path == id && k.other == faultsOnly })
	if value, ok := m.RecallPath(path); ok {
		m.UpdatePath(path, m.OnlyFaults(value, check.Faults))
	} else if id != noPath {
		m.learn(pathFact{path: id, other: faultsOnly, value: check.Faults, dependencies: m.dependenciesOf(path, nil)})
	}
}

// rebase returns a path such as p->a.b with another pointer in place of p.
func rebase(path, pointer *syntax.Expr) *syntax.Expr {
	copied := *path
	if copied.X = pointer; path.Kind == syntax.Member {
		copied.X = rebase(path.X, pointer)
	}
	return &copied
}

// WithoutCheckedFaults drops from the value loaded from e the faults that a callee has ruled out.
func (m *Machine) WithoutCheckedFaults(e *syntax.Expr, value dataflow.Set) dataflow.Set {
	if len(m.State.known) > 0 && e.Type.IsPointer() {
		if i := findKnown(m.State.known, m.paths.of(e), faultsOnly); i >= 0 {
			return m.OnlyFaults(value, m.State.known[i].value)
		}
	}
	return value
}
