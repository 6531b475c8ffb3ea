package witness

import (
	"cmp"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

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

// assume records that "s op n" holds, if that is possible.
func (st *state) assume(s symbol, op syntax.Op, n int64) {
	x := st.number(s)
	if !x.allows(op, n) || !x.allows(semantics.Negated(op), n) {
		return
	}
	wide := x.High-x.Low > 2
	x = st.arena.numbers.Put(x.narrowed(op, n))
	if wide && x.Low == x.High {
		st.handicap++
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
		x.source = max(st.numberSource(a), st.numberSource(b))
		s, t := st.bounds(a.plus(-a.offset)), st.bounds(b.plus(-b.offset))
		x.Span = interval.Of(interval.Clamp(s.Low-t.High), interval.Clamp(s.High-t.Low))
	}
	difference := st.derive(syntax.Less, a.plus(-a.offset), b.plus(-b.offset), x)
	return difference.base, interval.Clamp(b.offset) - interval.Clamp(a.offset)
}

// asSignTest rewrites the test of whether a signed number, cast to a pointer or an unsigned word, lies among the
// error codes at the top of that range. One that is known not to be zero is taken to be such a code.
func (st *state) asSignTest(c comparison) comparison {
	isAbove := c.op == syntax.Greater || c.op == syntax.GreaterEqual
	isErrorTest := (isAbove || c.op == syntax.Less || c.op == syntax.LessEqual) && (c.operands.Unsigned || c.operands.IsPointer()) &&
		c.b.isConstant() && c.b.offset < 0 && c.b.offset >= -maxErrno-1
	if o := st.object(c.a.base); isErrorTest && o != nil && o.kind != trace.External {
		c.a = constant(0) // no object lies there
	}
	if !isErrorTest || !c.a.isSymbolic() || c.a.index != 0 || c.a.offset != 0 || st.number(c.a.base).Low >= 0 {
		return c
	}
	if !st.number(c.a.base).allows(syntax.Equal, 0) {
		st.assume(c.a.base, syntax.Less, 0)
	}
	c.op, c.b, c.operands = syntax.GreaterEqual, constant(0), signedWord
	if isAbove {
		c.op = syntax.Less
	}
	return c
}

var signedWord = &syntax.Type{Kind: syntax.IntegerType, Size: 8}
