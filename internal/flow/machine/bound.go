package machine

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// IsBounded reports whether the pre-analysis has seen every call of the current function that the walk makes.
func (m *Machine) IsBounded() bool {
	return !m.IgnoreTypes && m.Frame.Function != nil && (!m.SyntheticArguments || !m.Pre.Reached(m.Frame.Function))
}

// Bounded is the answer to give for an expression whose value the walk has found.
func (m *Machine) Bounded(e *syntax.Expr, value dataflow.Set) dataflow.Set {
	if m.IgnoreTypes || m.Staged || m.SyntheticArguments {
		return value
	}
	return m.Pre.Sharper(e, value)
}
