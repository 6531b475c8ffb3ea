package witness

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/witness/interval"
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
	twin.equalities += maxExcluded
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
	if sign, known := st.order(c); known {
		if guessed.Doubtful() && !c.operands.IsPointer() && r.frame != r.root {
			r.imply(st, semantics.Holds(c.op, sign), c.expr, guessed)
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
		if nullTest && x.High == 0 && x.nullTest == nil {
			r.noteNullTest(st, subject, c.expr)
		}
		if x.tested && x.source.Doubtful() && (r.frame != r.root || c.expr.Span.Origin == syntax.MacroBody) {
			d := r.imply(st, canBeTrue, c.expr, x.source)
			d.FoundNull, d.FoundReal = nullTest && x.High == 0, nullTest && x.High != 0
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
		d.OfResult = x.isResult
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

// order returns the sign of a - b if that needs no guess. For two different
// objects it is arbitrary, but not zero. The base of a is not below that of b.
func (st *state) order(c comparison) (sign int, known bool) {
	a, b := c.a, c.b
	switch {
	case a.isConstant() && b.isConstant() && (c.operands.Unsigned || c.operands.IsPointer()):
		return cmp.Compare(uint64(a.offset), uint64(b.offset)), true
	case a.base == b.base && a.index == b.index:
		return cmp.Compare(a.offset, b.offset), true
	case b.isFunction():
		return 1, !a.isSymbolic()
	case a.index == b.index && st.areOneLiteral(a.base, b.base):
		return cmp.Compare(a.offset, b.offset), true
	case c.operands.IsPointer() && b.isConstant():
		// A pointer that was moved is not null, and no object lies at a constant address.
		o := st.object(a.base)
		return 1, b.offset == 0 && (a.offset != 0 || a.index != 0) || b.offset != 0 && o != nil && o.kind != trace.External
	case b.isConstant():
		return 0, false
	case c.operands.IsPointer() && a.base != b.base && st.areDistinct(a.base, b.base):
		return 1, true
	}
	x, y := st.bounds(a), st.bounds(b)
	switch {
	case x.High < y.Low:
		return -1, true
	case x.Low > y.High:
		return 1, true
	default:
		return 0, x.Low == x.High && x == y
	}
}

// areOneLiteral reports whether two symbols come from the same string literal, which is one array however often it is evaluated.
func (st *state) areOneLiteral(a, b symbol) bool {
	x, y := st.object(a), st.object(b)
	return x != nil && y != nil && x.kind == trace.Literal && y.kind == trace.Literal && x.expr == y.expr
}

// areDistinct reports whether two symbols cannot name the same object.
func (st *state) areDistinct(a, b symbol) bool {
	kind := func(s symbol) trace.Storage {
		if o := st.object(s); o != nil {
			return o.kind
		}
		return trace.External
	}
	if kind(a) == trace.External {
		a, b = b, a
	}
	switch {
	case st.hasEnded(value{base: a}) != st.hasEnded(value{base: b}):
		// That a live pointer equals a freed one is a guess about the caller's heap.
		return true
	case kind(a) == trace.External:
		return false
	case kind(a) == trace.Literal && kind(b) == trace.Literal:
		return st.object(a).expr.StringValue() != st.object(b).expr.StringValue()
	case kind(b) != trace.External:
		return true
	default:
		// What was there before the search began is none of the objects made since.
		from := st.number(b).source
		return (kind(a) == trace.Stack || kind(a) == trace.Heap) && from <= trace.FromEntry && (from != trace.FromOutside || !st.object(a).escaped)
	}
}

// subject restates a comparison as one of a symbol with a constant.
func (r *run) subject(st *state, c comparison) (symbol, int64) {
	a, b := c.a, c.b
	if b.isConstant() && a.index == 0 {
		n := b.offset
		if n < 0 && (c.operands.Unsigned || c.operands.IsPointer()) {
			// The top of the unsigned range is moved down to the top of ours.
			n = max(interval.Limit+n, interval.Limit/2)
		}
		return a.base, interval.Clamp(n) - interval.Clamp(a.offset)
	}
	x := number{Span: interval.AnyInteger, source: max(st.sourceOf(a), st.sourceOf(b))}
	if !c.operands.IsPointer() {
		s, t := st.bounds(a.plus(-a.offset)), st.bounds(b.plus(-b.offset))
		x.Span = interval.Of(interval.Clamp(s.Low-t.High), interval.Clamp(s.High-t.Low))
	}
	difference := st.derive(syntax.Less, a.plus(-a.offset), b.plus(-b.offset), x)
	return difference.base, interval.Clamp(b.offset) - interval.Clamp(a.offset)
}

// assume records that "s op n" holds, if that is possible.
func (st *state) assume(s symbol, op syntax.Op, n int64) {
	x := st.number(s)
	if !x.allows(op, n) || !x.allows(semantics.Negated(op), n) {
		return
	}
	wide := x.High-x.Low > 2
	x = st.arena.numbers.Put(x.narrowed(op, n))
	if wide && x.Low == x.High {
		st.equalities++
	}
	st.entry(s).number = x
	if x.needs != unset && !x.allows(syntax.Equal, 0) {
		st.assume(x.needs, syntax.NotEqual, 0)
	}
}

// relate narrows each of two symbolic values by the range of the other, given that "a op b" holds.
func (st *state) relate(a value, op syntax.Op, b value) {
	if b.isFunction() && op == syntax.Equal {
		st.assume(a.base, syntax.NotEqual, 0)
	}
	if a.isSymbolic() && b.isSymbolic() && a.index == 0 && b.index == 0 {
		st.bound(a, op, st.bounds(b))
		st.bound(b, semantics.Mirrored(op), st.bounds(a))
	}
}

func (st *state) bound(v value, op syntax.Op, other interval.Span) {
	other = other.Shift(-v.offset)
	switch op {
	case syntax.Less, syntax.LessEqual:
		st.assume(v.base, op, other.High)
	case syntax.Greater, syntax.GreaterEqual:
		st.assume(v.base, op, other.Low)
	case syntax.Equal:
		st.assume(v.base, syntax.LessEqual, other.High)
		st.assume(v.base, syntax.GreaterEqual, other.Low)
	case syntax.NotEqual:
		if other.Low == other.High {
			st.assume(v.base, op, other.Low)
		}
	}
}
