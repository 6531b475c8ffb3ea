// Package record collects what a walk sees: the value at each site, the calls
// made, and where precision was lost.
package record

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Log joins what every walk of every function has seen. Sets only grow on the
// way to a fixed point, so early rounds add nothing false.
type Log struct {
	*machine.Machine
	Dereferenced, Stored, Loaded []dataflow.Set // by expression, if facts are wanted

	noFacts bool

	Visited []bool // by function
	Updates ordered.Map[updateKey, updateSeen]
	Calls   ordered.Map[facts.CallEdge, struct{}]
	Losses  ordered.Map[Loss, struct{}]

	visits   []*syntax.Function
	observed []int32                          // the expressions with a value, by ID
	results  ordered.Map[int32, dataflow.Set] // of calls, by ID
	imported map[*signatures.Location]dataflow.Set
}

// A Loss is a facts.Loss, placed at an expression or else at its function's name.
type Loss struct {
	Site     *syntax.Expr
	Function *syntax.Function
	Budget   bool
	Reason   string
}

// Fact returns the loss as a result has it.
func (l Loss) Fact() facts.Loss {
	if l.Site == nil {
		return facts.Loss{Span: l.Function.Span, Function: l.Function, Budget: l.Budget, Reason: l.Reason}
	}
	return facts.Loss{Span: l.Site.Span, Function: l.Function, Budget: l.Budget, Reason: l.Reason}
}

// New returns an empty log for the walk that drives m. With noFacts it leaves out what only facts need.
func New(m *machine.Machine, noFacts bool) *Log {
	log := &Log{Machine: m, noFacts: noFacts, Visited: make([]bool, len(m.Program.Functions))}
	if count := m.Program.ExprCount; !noFacts {
		log.Dereferenced, log.Stored, log.Loaded = make([]dataflow.Set, count), make([]dataflow.Set, count), make([]dataflow.Set, count)
	}
	return log
}

// Observe adds to the value of e in Dereferenced, Stored or Loaded.
func (log *Log) Observe(values []dataflow.Set, e *syntax.Expr, value dataflow.Set) {
	if int(e.ID) < len(values) && !log.Quiet && value != dataflow.Empty {
		log.noteObserved(values, e.ID)
		values[e.ID] = log.Sets.Union(values[e.ID], log.Sets.Flatten(value))
	}
}

func (log *Log) noteObserved(values []dataflow.Set, id int32) {
	if values[id] == dataflow.Empty && log.Staged {
		log.observed = append(log.observed, id)
	}
}

// NoteVisit notes that the body of f is walked.
func (log *Log) NoteVisit(f *syntax.Function) {
	if !log.Visited[f.ID] {
		log.Visited[f.ID], log.visits = true, append(log.visits, f)
		log.Budget.Reach(log.ByFunction[f.ID].Size)
	}
}

// NoteResult notes what a call returned.
func (log *Log) NoteResult(call *syntax.Expr, result dataflow.Set) {
	if call.Type.IsPointer() && log.Sets.HasTransient(result) {
		seen := log.results.At(call.ID)
		*seen = log.Sets.Union(*seen, result)
	}
}

// ResultOf is what a call of a wrapper returned, which may be past a header in its block.
func (log *Log) ResultOf(call *syntax.Expr) dataflow.Set {
	if !log.results.Has(call.ID) {
		return dataflow.Empty
	}
	return *log.results.At(call.ID)
}

// NoteCall adds an edge to the call graph.
func (log *Log) NoteCall(callee *syntax.Function, site *syntax.Expr) {
	if site != nil && log.Frame.Function != nil {
		log.Calls.At(facts.CallEdge{Caller: log.Frame.Function, Callee: callee, Site: site})
	}
}

// NoteAllCalls adds an edge to each function that the pre-analysis says a site may run.
// One with no Callee stands for them, since there may be thousands.
func (log *Log) NoteAllCalls(site *syntax.Expr) { log.NoteCall(nil, site) }

// NoteLoss notes a place in the current function where precision is given up.
func (log *Log) NoteLoss(at *syntax.Expr, reason string) {
	log.Losses.At(Loss{Site: at, Function: log.Frame.Function, Reason: reason})
}

// NoteJoined notes that some calls of f share a context.
func (log *Log) NoteJoined(f *syntax.Function) {
	log.Losses.At(Loss{Function: f, Budget: true, Reason: "the calling contexts of " + f.Name + " were joined"})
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
