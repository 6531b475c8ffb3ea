package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// branch divides the states into those where the controlling expression e is true and false.
func (r *run) branch(e *syntax.Expr, c trace.Control, states []*state) (yes, no []*state) {
	outer := r.active.control
	if outer == nil || c.Stmt != nil {
		r.active.control = &c
	}
	yes, no = r.testOperand(c.Choice, e, states)
	r.active.control = outer
	return yes, no
}

// testOperand tests e on behalf of an operator, which may be nil.
func (r *run) testOperand(operator, e *syntax.Expr, states []*state) (yes, no []*state) {
	outer := r.active.operator
	r.active.operator = operator
	yes, no = r.test(e, states)
	r.active.operator = outer
	return yes, no
}

func (r *run) test(e *syntax.Expr, states []*state) (yes, no []*state) {
	if len(states) == 0 {
		return nil, nil
	}
	switch {
	case e.Kind == syntax.LogicalAnd:
		yes, no = r.testOperand(e, e.X, states)
		yes, more := r.testOperand(e, e.Y, yes)
		return yes, r.pruner.join(no, more)
	case e.Kind == syntax.LogicalOr:
		yes, no = r.testOperand(e, e.X, states)
		more, no := r.testOperand(e, e.Y, no)
		return r.pruner.join(yes, more), no
	case e.Kind == syntax.Unary && e.Op == syntax.Not:
		no, yes = r.test(e.X, states)
		return yes, no
	case e.Kind == syntax.Cast && semantics.KeepsTruth(e):
		return r.test(e.X, states)
	case e.Kind == syntax.Comma:
		return r.test(e.Y, r.perform(e.X, states))
	}
	left, op := e, syntax.NotEqual
	if semantics.IsComparison(e) {
		left, op = e.X, e.Op
		states = r.resolve(e.Y, r.resolve(e.X, states))
	} else {
		states = r.resolve(e, states)
	}
	var last comparison
	for _, st := range states {
		a, b := r.tested(st, left), constant(0)
		if left != e {
			b = r.tested(st, e.Y)
		}
		if !st.dead {
			last = comparison{e, op, a, b, left.Type}
			ifTrue, ifFalse := r.fork(st, last)
			yes, no = appendState(yes, ifTrue), appendState(no, ifFalse)
		}
	}
	if r.incomplete && r.frame == r.root && (len(yes) == 0) != (len(no) == 0) && !r.relaxed[e] {
		return r.relax(last, yes, no)
	}
	return yes, no
}

// relax gives a state to the side of a test that has none. The states that
// would have gone there may have been dropped, and all the code there would be
// missed. It takes back what the last state guessed about the operands.
func (r *run) relax(c comparison, yes, no []*state) (ifTrue, ifFalse []*state) {
	st := slices.Concat(yes, no)[len(yes)+len(no)-1]
	guessed := func(v value) bool {
		return v.isSymbolic() && st.number(v.base).tested && st.number(v.base).source.Doubtful() && !c.operands.IsPointer()
	}
	if !guessed(c.a) && !guessed(c.b) {
		return yes, no
	}
	r.relaxed[c.expr] = true
	twin := r.memory.split(st)
	twin.consistentFrom = r.now(c.expr.Expanded).Clock
	twin.handicap += strayHandicap
	for _, v := range [...]value{c.a, c.b} {
		if guessed(v) {
			twin.setNumber(v.base, number{Span: interval.OfType(c.operands), source: st.number(v.base).source})
		}
	}
	nowTrue, nowFalse := r.fork(twin, c)
	if len(yes) == 0 {
		return appendState(nil, nowTrue), no
	}
	return yes, appendState(nil, nowFalse)
}

func appendState(states []*state, st *state) []*state {
	if st == nil {
		return states
	}
	return append(states, st)
}

// tested evaluates an operand of a test.
func (r *run) tested(st *state, e *syntax.Expr) value {
	if e.Type.IsPointer() && e.IsZero() {
		return constant(0)
	}
	if r.isErrno(e) {
		return r.read(st, r.place(st, e, true))
	}
	v := r.value(st, e)
	if e.Type.IsPointer() {
		r.checker.checkSet(st, v, trace.Use{Pointer: e, How: trace.Compared})
	}
	if v.base == unset {
		return r.memory.unknownOf(st, e.Type, trace.FromUnmodelled)
	}
	return v
}

// A comparison is a op b, whose operands have the given type.
type comparison struct {
	expr     *syntax.Expr
	op       syntax.Op
	a, b     value
	operands *syntax.Type
}

// fork returns st as it is if c is true, and as it is if c is false. Either may be nil.
func (r *run) fork(st *state, c comparison) (yes, no *state) {
	guessed := max(st.guessBehind(c.a), st.guessBehind(c.b))
	if c.a.base == st.unaskedStatus || c.b.base == st.unaskedStatus {
		st.unaskedStatus = unset
	}
	if !c.operands.IsPointer() {
		c.a, c.b = st.asConstant(c.a), st.asConstant(c.b)
	}
	if c.operands.IsPointer() && c.a.isSymbolic() && c.b.isSymbolic() && st.escapingStores != nil {
		st.noteListHead(c.a)
		st.noteListHead(c.b)
	}
	if c.a.base < c.b.base {
		c.a, c.b, c.op = c.b, c.a, semantics.Mirrored(c.op)
	}
	c = st.asSignTest(c)
	if sign, known := st.order(c); known {
		if guessed.Doubtful() && !c.operands.IsPointer() && r.frame != r.root {
			r.imply(st, trace.Outcome(semantics.Holds(c.op, sign)), c.expr, guessed)
		}
		return either(st, semantics.Holds(c.op, sign))
	}
	subject, n := r.subject(st, c)
	x := st.number(subject)
	nullTest := c.operands.IsPointer() && c.b.isConstant() && c.b.offset == 0 && c.b.history == nil
	if canBeTrue := x.allows(c.op, n); !canBeTrue || !x.allows(semantics.Negated(c.op), n) {
		if nullTest && x.firstUse != nil {
			r.checker.checkLateTest(st, c.a, c.expr)
		}
		isFirstTest := nullTest && x.High == 0 && x.nullTest == nil
		if isFirstTest || x.tested && x.source.Doubtful() && (r.frame != r.root || c.expr.Span.Origin == syntax.MacroBody) {
			d := r.imply(st, trace.Outcome(canBeTrue), c.expr, x.source)
			d.FoundNull, d.FoundReal = nullTest && x.High == 0, nullTest && x.High != 0
		}
		if isFirstTest {
			r.noteNullTest(st, subject, c.expr)
		}
		return either(st, canBeTrue)
	}
	yes, no = st, r.memory.split(st)
	for _, side := range [...]struct {
		st   *state
		op   syntax.Op
		kind trace.DecisionKind
	}{{yes, c.op, trace.WasTrue}, {no, semantics.Negated(c.op), trace.WasFalse}} {
		d := r.decide(side.st, side.kind, c.expr, x.source)
		side.st.assume(subject, side.op, n)
		if subject != c.a.base {
			side.st.relate(c.a, side.op, c.b)
		}
		d.OfResult, d.FoundZero = x.isResult, !c.operands.IsPointer() && side.st.number(subject).Span == interval.Span{}
		d.OfPointers, d.FoundReal = c.operands.IsPointer(), nullTest && side.op == syntax.NotEqual
		if nullTest && side.op == syntax.Equal {
			d.FoundNull = true
			r.noteNullTest(side.st, subject, c.expr)
		}
	}
	return yes, no
}

// guessBehind returns the source of v if a guess has narrowed it.
func (st *state) guessBehind(v value) trace.Source {
	if v.isSymbolic() && st.number(v.base).tested {
		return st.number(v.base).source
	}
	return trace.FromInput
}

func either(st *state, truth bool) (yes, no *state) {
	if truth {
		return st, nil
	}
	return nil, st
}

func (r *run) noteNullTest(st *state, pointer symbol, test *syntax.Expr) {
	x := *st.number(pointer)
	x.nullTest = r.exprStep(trace.TestedNull, test, nil)
	if operator := r.active.operator; operator != nil && test.Span.Origin == syntax.MacroArgument {
		x.nullTest.ByMacro = isMadeByMacro(operator)
	}
	st.setNumber(pointer, x)
	if r.frame == r.root {
		st.marks.assign(r.frame.ContextAt(test.Expanded), true)
	}
}

// isMadeByMacro reports whether an operator comes from a macro's body. One that
// is all of the body counts as written, but its operands do not.
func isMadeByMacro(operator *syntax.Expr) bool {
	isWritten := func(e *syntax.Expr) bool { return e.Span.Origin == syntax.Written }
	return operator.Span.Origin == syntax.MacroBody || isWritten(operator) && !isWritten(operator.X) && !isWritten(operator.Y)
}
