package witness

import (
	"github.com/ptsannotate/ptsannotate/internal/check/witness/pool"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A recorder knows where a run is, and writes down what happens there as steps and decisions.
type recorder struct {
	budget
	root, frame *trace.Frame
	active      *activation
	stmt        *syntax.Stmt
	clock       int32
	decisions   int                                 // that were new guesses
	route       map[*syntax.Expr]trace.DecisionKind // the task's
	steps       *pool.Slab[trace.Step]
	guesses     *pool.Slab[trace.Decision]
}

// An activation is the part of a frame that changes as its function runs.
type activation struct {
	base          int            // of its slots
	control       *trace.Control // the condition being evaluated
	operator      *syntax.Expr   // the &&, || or ?: whose operand is being tested
	breakTo       *syntax.Stmt
	continueTo    *syntax.Stmt
	computedJumps int
	loopDepth     int
	jumps         []jump
}

func (r *recorder) now(at syntax.Extent) trace.Moment {
	r.clock++
	return trace.Moment{Frame: r.frame, Extent: at, Clock: r.clock}
}

func (r *recorder) exprStep(kind trace.StepKind, e *syntax.Expr, prev *trace.Step) *trace.Step {
	r.work++
	return r.steps.Put(trace.Step{Moment: r.now(e.Expanded), Kind: kind, Expr: e, Span: e.Span, Prev: prev})
}

func (r *recorder) variableStep(kind trace.StepKind, v *syntax.Variable, prev *trace.Step) *trace.Step {
	r.work++
	return r.steps.Put(trace.Step{Moment: r.now(r.stmt.Expanded), Kind: kind, Variable: v, Span: v.Span, Prev: prev})
}

// withStep adds a step to v's history, if it has one.
func (r *recorder) withStep(v value, kind trace.StepKind, e *syntax.Expr) value {
	if v.history != nil {
		v.history = r.exprStep(kind, e, v.history)
	}
	return v
}

func (r *recorder) decide(st *state, kind trace.DecisionKind, e *syntax.Expr, from trace.Source) *trace.Decision {
	r.decisions++
	d := r.guesses.Put(trace.Decision{
		Moment: r.now(e.Expanded), Kind: kind, Source: from, Expr: e, Span: e.Span,
		Control: r.active.control, Depth: st.path.Length() + 1, Prev: st.path,
	})
	st.path = d
	if wanted, ok := r.route[e]; ok && wanted != kind {
		st.handicap += strayHandicap
	}
	return d
}

// imply records a test whose outcome follows from an earlier guess.
func (r *recorder) imply(st *state, kind trace.DecisionKind, e *syntax.Expr, from trace.Source) *trace.Decision {
	d := r.decide(st, kind, e, from)
	d.Implied = true
	r.decisions--
	return d
}

// assumeReturn records the guess that a call which deals with an error returns.
func (r *recorder) assumeReturn(st *state, call *syntax.Expr) *trace.Decision {
	d := r.decide(st, trace.AssumedReturn, call, trace.FromSkipped)
	r.decisions--
	return d
}
