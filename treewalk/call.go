package treewalk

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/record"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// call is the rule for function calls of the paper's Figure 5.
func (w *walker) call(e *syntax.Expr) set {
	mark, sources := len(w.frame.pending), w.reasons.Mark()
	operands := e.Args
	if e.Callee() == nil {
		operands = append(slices.Clip(operands), e.X)
	}
	values := w.operands(operands)
	w.sequencePoint(mark)
	if !w.State.Live {
		return dataflow.Empty
	}
	var result set
	args, before := values[:len(e.Args)], w.State.Table
	w.reasons.Arguments(sources)
	switch callee := e.Callee(); {
	case callee != nil:
		result = w.Invoke(callee, e, args)
	default:
		result = w.callThrough(values[len(e.Args)], e, args)
	}
	if w.State.Live {
		result = w.Resolved(e, result)
		w.log.NoteOutParameters(e, args, before)
		w.log.NoteResult(e, result)
	}
	w.reasons.Result(e, result, sources)
	return w.asResult(result, e.Type)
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

// callThrough calls every function that pointer may point to, and merges the outcomes.
func (w *walker) callThrough(pointer set, site *syntax.Expr, args []set) set {
	callees, unknown := w.FunctionsIn(pointer)
	if w.Staged && (unknown || len(callees) > tuning.MaxFollowedCallees) {
		return w.roots.OpaqueCall(nil, site, args)
	}
	if len(callees) == 0 && !unknown {
		if w.Sets.Has(pointer, dataflow.Uninitialized) {
			return dataflow.Empty
		}
		w.EndPath()
		return dataflow.Empty
	}
	if unknown {
		callees = append(callees, nil)
	}
	return w.Either(len(callees), func(i int) set {
		if callees[i] == nil {
			return w.unknown.Call(site, slices.Clone(args), false)
		}
		return w.Invoke(callees[i], site, slices.Clone(args))
	})
}

// Invoke runs one function. The site is nil if no expression calls it. It may change args.
func (w *walker) Invoke(f *syntax.Function, site *syntax.Expr, args []set) set {
	if !w.State.Live {
		return dataflow.Empty
	}
	if len(f.Candidates) > 0 {
		definitions := machine.Linked(w.Machine, f.Candidates, func(f *syntax.Function) *syntax.Unit { return f.Unit })
		return w.Either(len(definitions), func(i int) set { return w.Invoke(definitions[i], site, slices.Clone(args)) })
	}
	w.log.NoteCall(f, site)
	var result set
	switch model := w.Models[f.ID]; {
	case model != nil:
		if w.Staged && f.Body != nil && f.Traits.Modelled {
			w.roots.CallRoot(f, args)
		}
		result = w.library.Call(model, f, site, args)
	case w.Staged && (f.Body == nil || !w.roots.FollowsCall(f)):
		if result = w.roots.OpaqueCall(f, site, args); f.Body == nil && site != nil {
			w.log.NoteLoss(site, record.UnknownCallee(f))
		}
	case f.Body != nil && w.isCostly != nil && w.isCostly(f):
		if result = w.unknown.Call(site, args, true); site != nil {
			w.log.NoteLoss(site, "no entry point gets here, so this call of "+f.Name+" was not followed")
		}
	case f.Body != nil:
		result = w.summaries.Call(f, site, w.Parameters(f, args))
	default:
		result = w.unknown.CallUndefined(f, site, args)
	}
	if f.Traits.NoReturn {
		w.EndPath()
	}
	if f.Traits.ReturnsNonNull {
		return w.NotNull(result)
	}
	return result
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
