package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A hint is a call that was skipped, and whose summary says that following it
// may show a defect. It is no finding: a second run follows the call, however
// long, and only a path through the callee is reported.
type hint struct {
	call   *syntax.Expr
	frame  *trace.Frame // that makes the call
	callee *survey.Function
	kind   hintKind
	arg    int
	name   survey.Name     // of the member that it may free
	status symbol          // the call's result
	given  symbol          // the argument through which it may free a member, or unset
	path   *trace.Decision // on which it was found to matter
	prev   *hint           // in state.releases
}

type hintKind uint8

const (
	mayFreeArgument hintKind = iota
	mayFreeMember
	mayReadMember
	mayKeepArgument
	mayUseArgument
	mayReturnNull
	mayLeaveNull  // in the pointer that its argument points to
	mayLeaveUnset // likewise
)

// chain lists the functions that must be followed to see the effect, and any others that this depends on.
func (l *hint) chain() (chain, seen []*survey.Function) {
	switch l.kind {
	case mayFreeArgument:
		return l.callee.Chain(survey.Frees, l.arg), nil
	case mayKeepArgument:
		return l.callee.Chain(survey.Keeps, l.arg), nil
	case mayUseArgument:
		return l.callee.Chain(survey.Dereferences, l.arg), nil
	case mayReadMember:
		return l.callee.ReadChain(l.name), nil
	default:
		return l.callee.ReleaseChain(l.name)
	}
}

// keepHint has a hint followed in the second run. The other end of the defect is in the given frame.
func (k *checker) keepHint(st *state, l *hint, other *trace.Frame) {
	// If both ends lie in one call, the run of that callee has the same hint.
	if l == nil || l.frame != k.root && other.IsIn(l.frame.AncestorAt(1)) {
		return
	}
	same := func(other *hint) bool {
		return other.call == l.call && other.callee == l.callee && other.kind == l.kind
	}
	if !slices.ContainsFunc(k.hints, same) {
		kept := *l
		kept.path = st.path
		k.hints = append(k.hints, &kept)
	}
}

// originFrame returns the frame in which a pointer began, as far as is known.
func (k *checker) originFrame(v value) *trace.Frame {
	if v.history == nil {
		return k.frame
	}
	return v.history.First().Frame
}

// applySummary checks the arguments of a call that is skipped, and marks what the callee may free.
func (k *checker) applySummary(e *syntax.Expr, callee *survey.Function, call invocation, isOnlyTarget bool) {
	st := call.st
	at := func(kind hintKind, arg int) *hint {
		return &hint{call: e, frame: k.frame, callee: callee, kind: kind, arg: arg}
	}
	for i, v := range call.args {
		if !e.Args[i].Type.IsPointer() {
			continue
		}
		o, frees := st.object(v.base), callee.May(survey.Frees, i)
		switch {
		case st.hasEnded(v) && isOnlyTarget && frees && o.kind != trace.Stack:
			k.release(st, v, argument(e.Args[i], trace.Released, callee), trace.Freed, e)
		case st.hasEnded(v) && isOnlyTarget && (o.kind == trace.Stack || callee.May(survey.Dereferences, i)):
			k.checkUse(st, v, argument(e.Args[i], trace.HandedOn, callee))
		case v.base == unset && isOnlyTarget && (frees || callee.May(survey.Dereferences, i)):
			k.checkSet(st, v, argument(e.Args[i], trace.HandedOn, callee))
		case st.isBad(v) || k.mayBeNull(st, v):
			if callee.Needs(i) && isOnlyTarget && !e.Args[i].IsZero() {
				k.keepHint(st, at(mayUseArgument, i), k.originFrame(v))
			}
		case !v.isSymbolic():
		case frees && o != nil && !o.isReleasable():
			k.keepHint(st, at(mayFreeArgument, i), k.originFrame(v))
		case o != nil && o.kind == trace.Stack && callee.May(survey.Keeps, i):
			k.keepHint(st, at(mayKeepArgument, i), o.frame)
		}
		if !v.isSymbolic() {
			continue
		}
		if isOnlyTarget && frees {
			k.noteHints(st, v, trace.Released)
		} else if isOnlyTarget && callee.May(survey.Dereferences, i) {
			k.noteHints(st, v, trace.Accessed)
		}
		if frees {
			st.edit(v.base).mayEnd = at(mayFreeArgument, i)
		}
	}
	k.applyToMembers(*at(mayFreeMember, 0), call, isOnlyTarget)
}

// An output is a pointer variable, whose address a call is given, and which it may leave null, freed or never set.
type output struct {
	arg  int
	kind hintKind
}

func (k *checker) outputsOf(e *syntax.Expr, callee *survey.Function, call invocation) []output {
	var outputs []output
	for i, arg := range e.Args {
		if arg.Kind != syntax.AddressOf || arg.X.Var == nil || !arg.X.Type.IsPointer() || !callee.HasCode() {
			continue
		}
		switch held, _, known := k.memory.recall(call.st, call.args[i], arg.X.Type, k.program.Key(arg.X)); {
		case known && (held.base == unset || call.st.hasEnded(held)):
			outputs = append(outputs, output{i, mayLeaveUnset})
		case callee.LeavesFreed.Has(survey.PointeeKey(arg.X.Type).Name):
			outputs = append(outputs, output{i, mayLeaveUnset})
		case known && held.isNull():
			outputs = append(outputs, output{i, mayLeaveNull})
		}
	}
	return outputs
}

// noteHints keeps the hints that a use of v bears on.
func (k *checker) noteHints(st *state, v value, how trace.UseKind) {
	e := st.symbols.Get(int(v.base))
	if e.object != nil {
		k.keepHint(st, e.object.mayEnd, k.frame)
	}
	l := e.number.hint
	switch {
	case l == nil:
	case l.kind == mayFreeMember, how == trace.Released && (l.kind == mayLeaveUnset || l.callee.Released.Has(l.name)):
		// Error paths free, and it is on those that an output stays unset, or is freed already.
		k.keepHint(st, l, k.frame)
	case how == trace.Released, how == trace.Accessed, e.number.Low > 0:
	case l.status < firstSymbol || !st.number(l.status).tested:
		k.keepHint(st, l, k.frame)
	}
}

// markOutputs gives each output an unknown value that remembers the call.
func (k *checker) markOutputs(e *syntax.Expr, callee *survey.Function, call invocation, outputs []output, status value) {
	for _, out := range outputs {
		l := &hint{call: e, frame: k.frame, callee: callee, kind: out.kind, status: status.base}
		l.name = survey.PointeeKey(argumentWord).Name
		v := call.st.newSymbol(call.st.arena.numbers.Put(number{Span: interval.AnyAddress, source: trace.FromSkipped, hint: l}))
		variable := e.Args[out.arg].X
		k.memory.store(call.st, call.args[out.arg], variable.Type, k.program.Key(variable), v)
	}
}
