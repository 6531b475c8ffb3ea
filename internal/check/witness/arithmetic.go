package witness

import (
	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// arithmetic returns a op b, an integer of type t.
func (m *memory) arithmetic(st *state, op syntax.Op, a, b value, t *syntax.Type) value {
	a, b = st.asConstant(a), st.asConstant(b)
	from := max(st.numberSource(a), st.numberSource(b))
	if t.Kind == syntax.FloatType {
		return m.unknownOf(st, t, trace.FromUnmodelled)
	}
	if a.isConstant() && b.isConstant() {
		if n, ok := semantics.Fold(op, a.offset, b.offset, t); ok {
			return constant(semantics.Wrap(n, t))
		}
		return m.unknownOf(st, t, trace.FromUnmodelled)
	}
	if a.isConstant() && semantics.Commutes(op) {
		a, b = b, a
	}
	if op == syntax.Rem && b.isConstant() && b.offset > 0 && b.offset&(b.offset-1) == 0 && st.bounds(a).Low >= 0 {
		op, b = syntax.BitAnd, constant(b.offset-1)
	}
	if op == syntax.Sub && t.Unsigned && b.isConstant() && b.offset < 0 {
		// The constant lies at the top of its type, so the difference may wrap around.
		st.escape(a)
		return st.derive(op, a, b, number{Span: interval.OfType(t), source: from})
	}
	if v, ok := st.simplified(op, a, b, t); ok {
		return v
	}
	// An address that is computed with may come back as a pointer that we cannot follow.
	st.escape(a)
	st.escape(b)
	x := number{Span: interval.OfOperation(op, st.bounds(a), st.bounds(b), t), source: from, tested: max(st.guessBehind(a), st.guessBehind(b)).Doubtful()}
	if a.isSymbolic() && a.offset == 0 {
		switch {
		case op == syntax.BitOr && b.isConstant():
			x.ones, x.zeros = st.number(a.base).ones|b.offset, st.number(a.base).zeros&^b.offset
		case op == syntax.BitAnd && b.isConstant():
			x.ones, x.zeros, x.needs = st.number(a.base).ones&b.offset, st.number(a.base).zeros|^b.offset, a.base
		case op != syntax.Add && op != syntax.Sub && op != syntax.BitOr && op != syntax.BitXor:
			x.needs = a.base
		}
	}
	return st.derive(op, a, b, x)
}

// simplified returns a op b where that needs no new symbol.
func (st *state) simplified(op syntax.Op, a, b value, t *syntax.Type) (value, bool) {
	if !a.isSymbolic() {
		return value{}, false
	}
	if op == syntax.Sub && a.base == b.base && a.index == b.index {
		return constant(semantics.Wrap(a.offset-b.offset, t)), true
	}
	if !b.isConstant() || b.offset != interval.Clamp(b.offset) {
		return value{}, false
	}
	switch n := b.offset; op {
	case syntax.Add:
		return a.plus(n), !t.Unsigned || n >= 0 && n < 1<<31
	case syntax.Sub:
		return a.plus(-n), !t.Unsigned || st.bounds(a).Low >= n || st.object(a.base) != nil
	case syntax.Mul, syntax.Div:
		return a, n == 1
	case syntax.BitAnd:
		if n >= 0 && n < st.alignment(a) {
			return constant(a.offset & n), true
		}
		if a.offset == 0 && st.number(a.base).zeros&n == n {
			return constant(0), true
		}
		return b, n == 0 || a.offset == 0 && st.number(a.base).ones&n == n
	default:
		return a, n == 0 && op != syntax.Rem
	}
}

// alignment returns a power of two that divides the base of v.
func (st *state) alignment(v value) int64 {
	switch o := st.object(v.base); {
	case o == nil || v.index != 0:
		return 1
	case o.variable != nil:
		return o.variable.Type.Align
	case o.kind == trace.Heap:
		return blockAlignment
	default:
		return 1
	}
}

// blockAlignment is what malloc gives on every target.
const blockAlignment = 8

// derive returns the symbol for a op b. If the path has none yet it makes one, of which x is known.
func (st *state) derive(op syntax.Op, a, b value, x number) value {
	if !a.isSymbolic() && b.isSymbolic() {
		// The operation is remembered by its symbol, and must differ from b op a.
		a, b, op = b, a, ^op
	}
	if !a.isSymbolic() || b.base == unset {
		return st.newSymbol(st.arena.numbers.Put(x))
	}
	wanted := operation{op, b.base, a.index, b.index, a.offset, b.offset}
	holder := *st.number(a.base)
	for d, n := holder.derived, 0; d != nil && n < maxDerivations; d, n = d.next, n+1 {
		if d.operation == wanted {
			return value{base: d.result}
		}
	}
	v := st.newSymbol(st.arena.numbers.Put(x))
	holder.derived = st.arena.derivations.Put(derivation{wanted, v.base, holder.derived})
	st.setNumber(a.base, holder)
	return v
}

// convert returns v, of type from, as the scalar type that the cast e gives it.
func (m *memory) convert(st *state, v value, e *syntax.Expr) value {
	from, to := e.X.Type, e.Type
	switch {
	case to.Kind == syntax.VoidType, to.IsAggregate():
		return v
	case to.IsPointer():
		if v.history == nil && e.IsZero() {
			v.history = m.exprStep(trace.WroteNull, e, nil)
		}
		return v
	case from.Kind == syntax.FloatType || to.Kind == syntax.FloatType:
		return m.unknownOf(st, to, trace.FromUnmodelled)
	case from.IsPointer() && to.Size >= from.Size:
		if v.isConstant() {
			return constant(v.offset)
		}
		return v
	default:
		return m.narrow(st, v, to)
	}
}

// narrow returns the integer v as type t.
func (m *memory) narrow(st *state, v value, t *syntax.Type) value {
	if v = st.asConstant(v); v.isConstant() {
		return constant(semantics.Wrap(v.offset, t))
	}
	all, bounds := interval.OfType(t), st.bounds(v)
	// Only an overflow takes a wide number past the top of its type.
	if v.isSymbolic() && bounds.Low >= all.Low && (bounds.High <= all.High || t.Size >= 4 && bounds.Low < all.High) {
		return v
	}
	x := number{Span: all, source: st.sourceOf(v)}
	if v.isSymbolic() && v.offset == 0 {
		if t.Size >= 4 && !t.Unsigned {
			return v
		}
		x.needs = v.base
		if t.Size >= 4 && !st.number(v.base).allows(syntax.Equal, 0) {
			x.Low = 1
		}
	}
	return st.derive(syntax.NoOp, v, constant(all.High), x)
}

// advance returns the pointer p moved by count elements of type t, backwards if op is Sub.
func (m *memory) advance(st *state, p value, op syntax.Op, count value, t *syntax.Type) value {
	size, known := semantics.Stride(t)
	if !known {
		count = m.unknown(st, interval.AnyInteger, trace.FromUnmodelled)
	}
	if op == syntax.Sub {
		size = -size
	}
	if count = st.asConstant(count); count.isConstant() {
		return p.plus(count.offset * size)
	}
	switch {
	case p.base == unset:
		return p
	case !p.isSymbolic():
		return m.unknown(st, interval.AnyAddress, trace.FromUnmodelled)
	case count.isSymbolic() && st.number(count.base).isDistance && st.hasEnded(p):
		// It follows its block to where realloc has moved it.
		return m.unknown(st, interval.NotNull, trace.FromUnmodelled)
	case !count.isSymbolic() || count.index != 0:
		count = m.unknown(st, interval.AnyInteger, trace.FromUnmodelled)
	}
	p.offset += count.offset * size
	distance := count.base
	if size != 1 {
		x := number{Span: interval.AnyInteger, source: st.sourceOf(count)}
		distance = st.derive(syntax.Mul, value{base: count.base}, constant(size), x).base
	}
	if p.index != 0 {
		x := number{Span: interval.AnyInteger, source: max(st.number(p.index).source, st.sourceOf(count), trace.FromSkipped)}
		distance = st.derive(syntax.Add, value{base: p.index}, value{base: distance}, x).base
	}
	p.index = distance
	return p
}

// distance returns the number of elements of type t from b to a.
func (m *memory) distance(st *state, a, b value, t *syntax.Type) value {
	if a.base == b.base && a.index == b.index && a.base != unset {
		size, _ := semantics.Stride(t)
		return constant((a.offset - b.offset) / size)
	}
	x := number{Span: interval.AnyInteger, source: max(st.sourceOf(a), st.sourceOf(b), trace.FromSkipped), isDistance: true}
	return st.derive(syntax.Div, a, b, x)
}
