// Package record collects what a walk sees: the value at each site, the calls
// made, and where precision was lost.
package record

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Log joins what every walk of every function has seen. Sets only grow on the
// way to a fixed point, so early rounds add nothing false.
type Log struct {
	*machine.Machine
	Dereferenced, Stored, Loaded []dataflow.Set // by expression

	Visited []bool // by function
	Updates ordered.Map[updateKey, updateSeen]
	Calls   ordered.Map[facts.CallEdge, struct{}]
	Losses  ordered.Map[facts.Loss, struct{}]
	// Results holds what each call of a wrapper returned, which may be past a header in its block.
	Results map[*syntax.Expr]dataflow.Set
}

// New returns an empty log for the walk that drives m.
func New(m *machine.Machine) *Log {
	return &Log{
		Machine:      m,
		Dereferenced: make([]dataflow.Set, m.Program.ExprCount),
		Stored:       make([]dataflow.Set, m.Program.ExprCount),
		Loaded:       make([]dataflow.Set, m.Program.ExprCount),
		Visited:      make([]bool, len(m.Program.Functions)),
	}
}

// Observe adds to the value of e in Dereferenced, Stored or Loaded.
func (log *Log) Observe(values []dataflow.Set, e *syntax.Expr, value dataflow.Set) {
	if int(e.ID) < len(values) && !log.Quiet {
		values[e.ID] = log.Sets.Union(values[e.ID], log.Sets.Flatten(value))
	}
}

// NoteVisit notes that the body of f is walked.
func (log *Log) NoteVisit(f *syntax.Function) {
	if !log.Visited[f.ID] {
		log.Visited[f.ID] = true
		log.Budget.Reach(log.ByFunction[f.ID].Size)
	}
}

// NoteResult notes what a call returned.
func (log *Log) NoteResult(call *syntax.Expr, result dataflow.Set) {
	if call.Type.IsPointer() && log.Sets.HasTransient(result) {
		ordered.Put(&log.Results, call, log.Sets.Union(log.Results[call], result))
	}
}

// NoteCall adds an edge to the call graph.
func (log *Log) NoteCall(callee *syntax.Function, site *syntax.Expr) {
	if site != nil && log.Frame.Function != nil {
		log.Calls.At(facts.CallEdge{Caller: log.Frame.Function, Callee: callee, Site: site})
	}
}

// NoteLoss notes a place in the current function where precision is given up.
func (log *Log) NoteLoss(span syntax.Span, reason string) {
	log.Losses.At(facts.Loss{Span: span, Function: log.Frame.Function, Reason: reason})
}

// UnknownCallee words the loss at a call of a function with neither a body nor a model.
func UnknownCallee(f *syntax.Function) string { return "calls " + f.Name + ", whose code is unknown" }

// ValuesOf returns Dereferenced, Stored or Loaded.
func (log *Log) ValuesOf(kind facts.FactKind) []dataflow.Set {
	switch kind {
	case facts.Assign:
		return log.Stored
	case facts.Deref:
		return log.Dereferenced
	default:
		return log.Loaded
	}
}
