package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// outside is what code that we cannot see may write.
var outside = survey.Only(survey.Outside)

// skip passes over a call of any of the targets, forgetting what it may change.
func (r *run) skip(e *syntax.Expr, targets []*survey.Function, call invocation) *state {
	st := call.st
	r.work += 2 + len(targets)/8
	st.calls++
	from := trace.FromSkipped
	if len(targets) == 1 && !targets[0].HasCode() {
		from = r.callOutside(e, targets[0], call)
	}
	if len(targets) == 0 {
		r.callHook(e, call)
	}
	var outputs []output
	if len(targets) == 1 {
		outputs = r.checker.outputsOf(e, targets[0], call)
	}
	r.checker.checkSkipped(e, targets, call)
	st.stopRetaining(libc.UntilJoined)
	st.stopRetaining(libc.UntilClosed)
	for i, v := range call.args {
		st.escape(v)
		st.give(v, memberDepth+1)
		if len(targets) == 0 || targets[0].Overwrites(e, i) {
			r.overwrite(st, v, e.Args[i], from)
		}
	}
	for _, target := range targets {
		r.noteSkipped(target)
	}
	st.forget(r.worker.writesOf(e, targets), false)
	st.havocs.args = call.args
	if len(targets) == 1 {
		result := r.skippedResult(e, targets[0], call, from)
		r.checker.markOutputs(e, targets[0], call, outputs, result)
		st.push(e, result)
	} else {
		st.push(e, r.memory.unknownOf(st, e.Type, from))
	}
	return st
}

// callOutside checks the arguments of code outside the program, and returns the
// source of what it produces. Nothing in the program constrains that, unless the search lost track of an argument.
func (r *run) callOutside(e *syntax.Expr, callee *survey.Function, call invocation) trace.Source {
	for i, arg := range e.Args {
		v, u := call.args[i], argument(arg, trace.HandedOn, callee)
		switch params := callee.Type.Params; {
		case callee.FreesByName && call.st.isFreedBy(v, params[0]):
			r.checker.release(call.st, v, argument(arg, trace.Released, callee), trace.Freed, e)
		case !arg.Type.IsPointer():
		case v.isSymbolic() && !call.st.hasEnded(v):
			r.checker.noteHints(call.st, v, trace.Accessed)
			r.checker.noteSafeUse(call.st, arg)
		case (len(params) == 0 || i < len(params) && params[i].IsPointer() && params[i].Elem.Kind != syntax.VoidType) && call.st.hasEnded(v):
			// Only a void pointer is likely to be wanted for its address alone.
			r.checker.checkUse(call.st, v, u)
		default:
			r.checker.checkSet(call.st, v, u)
		}
	}
	if from := call.inputSource(); from > trace.FromSkipped {
		return from
	}
	return trace.FromOutside
}

// callHook takes a call with no known target to free its argument, if the pointer's name says so.
func (r *run) callHook(e *syntax.Expr, call invocation) {
	if i := survey.FreedByHook(e); i >= 0 && call.st.isFreedBy(call.args[i], argumentWord) {
		r.checker.release(call.st, call.args[i], argument(e.Args[i], trace.Released, nil), trace.Freed, e)
	}
}

func (r *run) skippedResult(e *syntax.Expr, callee *survey.Function, call invocation, from trace.Source) value {
	st, within := call.st, interval.OfType(e.Type)
	if callee.Traits.ReturnsNonNull {
		within = interval.NotNull
	} else if known := callee.Result.Range; known.Within(within) {
		within = known
	}
	switch param := callee.Result.Param; {
	case param > 0 && param <= len(call.args):
		return r.withStep(call.args[param-1], trace.Assigned, e)
	case within.Low == within.High:
		return constant(within.Low)
	case callee.Traits.Allocates && e.Type.IsPointer():
		return r.memory.allocate(st, e, within, unknownBytes)
	case !callee.HasCode() && e.Type.IsPointer() && within.Low == 0 && callee.IsWidelyTested():
		failure := r.exprStep(trace.MayBeNull, e, nil)
		failure.Callee = callee
		result := st.newSymbol(st.arena.numbers.Put(number{Span: within, source: from, isResult: true, failure: failure}))
		result.history = failure
		return result
	case callee.MakesNull && e.Type.IsPointer() && callee.IsTestedElsewhere():
		l := &hint{call: e, frame: r.frame, callee: callee, kind: mayReturnNull}
		return st.newSymbol(st.arena.numbers.Put(number{Span: within, source: from, isResult: true, hint: l}))
	default:
		return st.newSymbol(st.arena.numbers.Put(number{Span: within, source: from, isResult: true}))
	}
}

func (r *run) noteSkipped(f *survey.Function) {
	if f.HasCode() {
		r.skippedCode = true
		r.skippedFocus = r.skippedFocus || slices.Contains(r.task.focus, f)
	}
}

func (w *worker) writesOf(e *syntax.Expr, targets []*survey.Function) *survey.Names {
	switch {
	case e.ID != madeUp && survey.IsMessage(e):
		return &targets[0].Writes
	case len(targets) == 0, len(targets) == 1 && !targets[0].HasCode():
		return outside
	case len(targets) == 1:
		return &targets[0].Writes
	}
	if w.callWrites[e] == nil {
		w.callWrites[e] = survey.WritesOf(targets)
	}
	return w.callWrites[e]
}

// overwrite forgets what the argument v points to: as far as its type says, or else to the end of its object.
func (r *run) overwrite(st *state, v value, arg *syntax.Expr, from trace.Source) {
	if !arg.Type.IsPointer() || st.object(v.base) == nil {
		return
	}
	size := int64(whole)
	if arg = arg.WithoutCasts(); (arg.Kind == syntax.AddressOf || arg.Kind == syntax.Decay) && arg.X.Kind != syntax.Index {
		size = sizeOf(arg.X.Type)
	}
	r.memory.setUnknown(st, v, size, from)
}
