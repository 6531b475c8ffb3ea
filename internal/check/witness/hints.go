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
	name   survey.Name // of the member that it may free
	status symbol      // the call's result
}

type hintKind uint8

const (
	mayFreeArgument hintKind = iota
	mayFreeMember
	mayKeepArgument
	mayUseArgument
	mayReturnNull
	mayLeaveNull  // in the pointer that its argument points to
	mayLeaveUnset // likewise
)

// chain lists the functions that must be followed to see the effect.
func (l *hint) chain() []*survey.Function {
	switch l.kind {
	case mayFreeArgument:
		return l.callee.Chain(survey.Frees, l.arg)
	case mayKeepArgument:
		return l.callee.Chain(survey.Keeps, l.arg)
	case mayUseArgument:
		return l.callee.Chain(survey.Dereferences, l.arg)
	default:
		return l.callee.ReleaseChain(l.name)
	}
}

// keepHint has a hint followed in the second run. The other end of the defect is in the given frame.
func (k *checker) keepHint(l *hint, other *trace.Frame) {
	// If both ends lie in one call, the run of that callee has the same hint.
	if l == nil || l.frame != k.root && other.IsIn(l.frame.AncestorAt(1)) {
		return
	}
	if l.kind != mayFreeArgument && l.kind != mayFreeMember && l.callee.Size > hugeFunction {
		return
	}
	same := func(other *hint) bool {
		return other.call == l.call && other.callee == l.callee && other.kind == l.kind
	}
	if !slices.ContainsFunc(k.hints, same) {
		k.hints = append(k.hints, l)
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
		switch o, frees := st.object(v.base), callee.May(survey.Frees, i); {
		case st.hasEnded(v) && isOnlyTarget && frees && o.kind != trace.Stack:
			k.release(st, v, argument(e.Args[i], trace.Released, callee), trace.Freed, e)
		case st.hasEnded(v) && isOnlyTarget && (o.kind == trace.Stack || callee.May(survey.Dereferences, i)):
			k.checkUse(st, v, argument(e.Args[i], trace.HandedOn, callee))
		case st.isBad(v) || k.mayBeNull(st, v):
			if callee.Needs(i) && isOnlyTarget && !e.Args[i].IsZero() {
				k.keepHint(at(mayUseArgument, i), k.originFrame(v))
			}
		case !v.isSymbolic():
		case frees && o != nil && !o.isReleasable():
			k.keepHint(at(mayFreeArgument, i), k.originFrame(v))
		case o != nil && o.kind == trace.Stack && callee.May(survey.Keeps, i):
			k.keepHint(at(mayKeepArgument, i), o.frame)
		}
		if name, ok := k.unsetMember(st, v, e.Args[i].Type.Elem, &callee.Released); ok && isOnlyTarget {
			l := at(mayFreeMember, i)
			l.name = name
			k.keepHint(l, st.object(v.base).frame)
		}
		if v.isSymbolic() && callee.May(survey.Frees, i) {
			st.edit(v.base).mayEnd = at(mayFreeArgument, i)
		}
		if v.isSymbolic() && callee.Released != (survey.Names{}) && isOnlyTarget {
			o := st.edit(v.base)
			o.mayLoseMember = at(mayFreeMember, i)
			k.markMembers(st, o, at, callee, memberDepth)
		}
	}
	for i := range len(k.memory.staticIndex) {
		if o := st.object(st.statics.Get(i)); o != nil && callee.FreeDistance < survey.Far {
			k.markMembers(st, o, at, callee, 1)
		}
	}
}

// unsetMember finds, among the names, a pointer that was never set in the new object of type t that v points to.
func (k *checker) unsetMember(st *state, v value, t *syntax.Type, among *survey.Names) (survey.Name, bool) {
	if o := st.object(v.base); o == nil || len(o.cells) == 0 || o.cells[0].kind != unsetBytes {
		return 0, false
	}
	for _, f := range t.Fields {
		if key := k.program.FieldKey(f); f.Type.IsPointer() && among.Has(key.Name) {
			if held, _, known := k.memory.recall(st, v.plus(f.Offset), f.Type, key); known && held.base == unset {
				return key.Name, true
			}
		}
	}
	return 0, false
}

// markMembers marks the blocks that o leads to through members that the callee may free.
func (k *checker) markMembers(st *state, o *object, at func(hintKind, int) *hint, callee *survey.Function, depth int) {
	for _, c := range o.cells {
		if !c.isScalar() || !c.value.isSymbolic() {
			continue
		}
		if callee.Released.Has(c.key.Name) {
			l := at(mayFreeMember, 0)
			l.name, st.edit(c.value.base).mayEnd = c.key.Name, l
		}
		if next := st.object(c.value.base); next != nil && depth > 1 {
			k.markMembers(st, next, at, callee, depth-1)
		}
	}
}

// memberHint returns the hint for a pointer that is read from o, if a skipped callee frees that member and never sets it.
func (o *object) memberHint(name survey.Name) *hint {
	if o == nil || o.mayLoseMember == nil {
		return nil
	}
	l := *o.mayLoseMember
	if !l.callee.Released.Has(name) || l.callee.Writes.Has(name) {
		return nil
	}
	l.name = name
	found := l
	return &found
}

// An output is a pointer variable, null, freed or never set, whose address a call is given.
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
		k.keepHint(e.object.mayEnd, k.frame)
	}
	l := e.number.hint
	switch {
	case l == nil:
	case l.kind == mayFreeMember, how == trace.Released && (l.kind == mayLeaveUnset || l.callee.Released.Has(l.name)):
		// Error paths free, and it is on those that an output stays unset, or is freed already.
		k.keepHint(l, k.frame)
	case how == trace.Released, how == trace.Accessed, e.number.Low > 0:
	case l.status < firstSymbol || !st.number(l.status).tested:
		k.keepHint(l, k.frame)
	}
}

// refining returns the task that follows the run's hints, if it has any.
func (p *plan) refining(r *run) (task, bool) {
	t := r.task
	t.limits = p.refinementLimits(t.function)
	for _, l := range r.checker.hints[:min(len(r.checker.hints), maxHints)] {
		for f := l.frame; f.Parent != nil; f = f.Parent {
			t.refined = append(t.refined, f.Call)
		}
		t.refined = append(t.refined, l.call)
		for _, f := range l.chain() {
			if !slices.Contains(t.below, f) {
				t.below = append(t.below, f)
				t.limits.work += f.Size * refinedWorkPerNode * p.budget
			}
			r.memory.indexOf(f.Function)
		}
	}
	t.limits.depth += len(t.below)
	return t, len(t.refined) > 0 && !r.limits.exhaustive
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
