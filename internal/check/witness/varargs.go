package witness

import (
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// The variable arguments of a call lie side by side in an object, which the
// slot after the callee's locals points to. A va_list holds a pointer into it.

// argumentWord is the room that each variable argument takes in that object.
var argumentWord = &syntax.Type{Kind: syntax.PointerType, Size: 8, Elem: &syntax.Type{Kind: syntax.VoidType}}

func (r *run) variableArguments(st *state) *value {
	return st.slot(r.active.base + r.frame.Function.Slots - 1)
}

// bindVariableArguments stores the arguments from position first on.
func (r *run) bindVariableArguments(e *syntax.Expr, call invocation, first int) {
	st := call.st
	list := r.memory.newObject(st, object{kind: trace.Temporary, frame: r.frame})
	r.memory.setUnknown(st, list, whole, trace.FromUnmodelled)
	for i := first; i < len(call.args); i++ {
		// The list is often handed to code that is not followed, which may write through it.
		st.escape(call.args[i])
		r.overwrite(st, call.args[i], e.Args[i], trace.FromUnmodelled)
		if st.hasEnded(call.args[i]) || call.args[i].isConstant() {
			r.memory.put(st, list.plus(int64(i-first)*argumentWord.Size), cell{kind: written, size: argumentWord.Size, value: call.args[i]})
		}
	}
	if r.frame.Function.Type.Variadic {
		*r.variableArguments(st) = list
	}
}

// startArguments is va_start.
func (r *run) startArguments(st *state, list value) {
	if r.frame.Function.Type.Variadic && r.variableArguments(st).isSymbolic() {
		r.memory.store(st, list, argumentWord, survey.Key{}, *r.variableArguments(st))
	}
}

// nextArgument is va_arg.
func (r *run) nextArgument(st *state, e *syntax.Expr) value {
	list := r.value(st, e.X)
	next, _, known := r.memory.recall(st, list, argumentWord, survey.Key{})
	if o := st.object(next.base); known && o != nil && o.kind == trace.Temporary {
		r.memory.store(st, list, argumentWord, survey.Key{}, next.plus(argumentWord.Size))
		if v, _, ok := r.memory.recall(st, next, argumentWord, survey.Key{}); ok && !e.Type.IsAggregate() {
			return v
		}
	}
	return r.memory.unknownOf(st, e.Type, trace.FromSkipped)
}
