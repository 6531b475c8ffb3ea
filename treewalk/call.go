package treewalk

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/interval"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/flow/record"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// call is the rule for function calls of the paper's Figure 5.
func (w *walker) call(e *syntax.Expr) set { return w.goOnFrom(w.callOutcomes(e, false)) }

// goOnFrom makes the merge of some outcomes the current state, and returns its value.
func (w *walker) goOnFrom(outcomes []machine.Outcome) set {
	merged := w.MergeOutcomes(outcomes...)
	w.State = merged.State
	return merged.Value
}

// callOutcomes makes a call. With bySign, it keeps the ways to return apart by the sign of the result.
func (w *walker) callOutcomes(e *syntax.Expr, bySign bool) []machine.Outcome {
	mark, sources := len(w.frame.pending), w.reasons.Mark()
	operands := e.Args
	if e.Callee() == nil {
		operands = append(slices.Clip(operands), e.X)
	}
	values := w.operands(operands)
	w.sequencePoint(mark)
	if !w.State.Live {
		return nil
	}
	var outcomes []machine.Outcome
	args, before := values[:len(e.Args)], w.State.Table
	w.reasons.Arguments(sources)
	if callee := e.Callee(); callee != nil {
		outcomes = w.invoke(callee, e, args, bySign)
	} else {
		outcomes = w.callThrough(values[len(e.Args)], e, args, bySign)
	}
	if !bySign && len(outcomes) > 1 {
		outcomes = append(outcomes[:0], w.MergeOutcomes(outcomes...))
	}
	return w.eachOutcome(outcomes, func(o *machine.Outcome) {
		result := w.Resolved(e, o.Value)
		w.log.NoteOutParameters(e, args, before)
		w.log.NoteResult(e, result)
		w.reasons.Result(e, result, sources)
		w.assumeChecked(e, o.Checked)
		o.Value, o.Checked = w.asResult(result, e.Type), nil
	})
}

// asResult copes with a call whose type is not that of the function called.
func (w *walker) asResult(result set, t *syntax.Type) set {
	switch {
	case t.IsPointer() && result != dataflow.Empty:
		return w.Sets.Replace(w.Sets.Flatten(result), dataflow.Number, dataflow.Unknown)
	case t.IsPointer():
		return dataflow.Uninitialized
	case result == dataflow.Empty:
		return dataflow.Number
	default:
		return result
	}
}

// callThrough calls every function that pointer may point to.
func (w *walker) callThrough(pointer set, site *syntax.Expr, args []set, bySign bool) []machine.Outcome {
	callees, unknown := w.FunctionsIn(pointer)
	switch start := w.State; {
	case w.Staged && (unknown || len(callees) > tuning.MaxFollowedCallees):
		return w.only(w.roots.OpaqueCall(nil, site, args))
	case unknown:
		outcomes := w.invokeEach(callees, site, args, bySign)
		w.State = start
		return append(outcomes, w.only(w.unknown.Call(site, slices.Clone(args), false))...)
	case len(callees) == 0 && w.Sets.Has(pointer, dataflow.Uninitialized):
		return w.only(dataflow.Empty)
	default:
		return w.invokeEach(callees, site, args, bySign)
	}
}

// only is the outcomes of a call that has just given a value.
func (w *walker) only(value set) []machine.Outcome { return w.AddOutcome(nil, w.Outcome(value)) }

func (w *walker) invokeEach(callees []*syntax.Function, site *syntax.Expr, args []set, bySign bool) []machine.Outcome {
	var outcomes []machine.Outcome
	start := w.State
	for _, f := range callees {
		w.State = start
		for _, o := range w.invoke(f, site, slices.Clone(args), bySign) {
			outcomes = w.AddOutcome(outcomes, o)
		}
	}
	return outcomes
}

// Invoke runs one function. The site is nil if no expression calls it. It may change args.
func (w *walker) Invoke(f *syntax.Function, site *syntax.Expr, args []set) set {
	return w.goOnFrom(w.invoke(f, site, args, false))
}

func (w *walker) invoke(f *syntax.Function, site *syntax.Expr, args []set, bySign bool) []machine.Outcome {
	if !w.State.Live {
		return nil
	}
	if len(f.Candidates) > 0 {
		return w.invokeEach(machine.Linked(w.Machine, f.Candidates, func(f *syntax.Function) *syntax.Unit { return f.Unit }), site, args, bySign)
	}
	w.log.NoteCall(f, site)
	// A call may be made with another type than the function has.
	bySign = bySign && outline.IsInteger(f.Type.Elem) && semantics.KeepsValue(f.Type.Elem, site.Type) && f.Type.Elem.Size == site.Type.Size
	var outcomes []machine.Outcome
	switch model := w.Models[f.ID]; {
	case model != nil:
		if w.Staged && f.Body != nil && f.Traits.Modelled {
			w.roots.CallRoot(f, args)
		}
		outcomes = w.library.Call(model, f, site, args, bySign)
	case w.Staged && (f.Body == nil || !w.roots.FollowsCall(f)):
		if outcomes = w.only(w.roots.OpaqueCall(f, site, args)); f.Body == nil && site != nil {
			w.log.NoteLoss(site, record.UnknownCallee(f))
		}
	case f.Body != nil && w.isCostly != nil && w.isCostly(f):
		if outcomes = w.only(w.unknown.Call(site, args, true)); site != nil {
			w.log.NoteLoss(site, "no entry point gets here, so this call of "+f.Name+" was not followed")
		}
	case f.Body != nil:
		outcomes = w.summaries.Call(f, site, w.Parameters(f, args), bySign)
	default:
		outcomes = w.only(w.unknown.CallUndefined(f, site, args))
	}
	if f.Traits.NoReturn {
		return nil
	}
	for i := range outcomes {
		if !bySign {
			outcomes[i].Numbers = interval.Any
		}
		if f.Traits.ReturnsNonNull {
			outcomes[i].Value = w.NotNull(outcomes[i].Value)
		}
	}
	return outcomes
}

// Parameters returns a value for each parameter of f, then one for all extra
// arguments. Numbers are all alike, so that they do not part calling contexts.
func (w *walker) Parameters(f *syntax.Function, args []set) []set {
	values := make([]set, len(f.Params)+1)
	for i, v := range f.Params {
		switch {
		case i >= len(args):
			values[i] = dataflow.Uninitialized
		case w.IsInherited(args[i]) && !v.Type.IsAggregate():
			values[i] = w.Pre.As(v.Type, w.Pre.Effects.Passed(f, i))
		case v.Type.IsPointer() || v.Type.IsAggregate():
			values[i] = args[i]
		default:
			values[i] = w.Integer(v, args[i])
		}
	}
	if f.Type.Variadic && len(args) > len(f.Params) {
		values[len(f.Params)] = w.Sets.Flatten(w.UnionOf(args[len(f.Params):]))
	}
	return values
}
