package semantics

import "github.com/ptsannotate/ptsannotate/syntax"

// IsLvalue reports whether e names an object.
func IsLvalue(e *syntax.Expr) bool {
	switch e.Kind {
	case syntax.VariableRef, syntax.CompoundLiteral, syntax.Deref, syntax.Index, syntax.Arrow:
		return true
	case syntax.Member:
		return IsLvalue(e.X)
	default:
		return false
	}
}

// DereferenceIn returns the *, -> or [] that an lvalue is, or is a member of.
func DereferenceIn(lvalue *syntax.Expr) *syntax.Expr {
	for lvalue.Kind == syntax.Member {
		lvalue = lvalue.X
	}
	if lvalue.Kind == syntax.Deref || lvalue.Kind == syntax.Index || lvalue.Kind == syntax.Arrow {
		return lvalue
	}
	return nil
}

// AddressBase returns the pointer that an address is computed from: p in
// p->items + i. That is the one to test for null. It is nil for an address in
// a named object. The site is the operator applied to it, if there is one.
func AddressBase(address *syntax.Expr) (pointer, site *syntax.Expr) {
	inner := WithoutPointerCasts(address)
	switch inner.Kind {
	case syntax.AddressOf, syntax.Decay:
		if site = DereferenceIn(inner.X); site == nil {
			return nil, nil
		}
		pointer, deeper := AddressBase(site.X)
		if deeper != nil {
			site = deeper
		}
		return pointer, site
	case syntax.Binary:
		if !inner.X.IsZero() {
			return AddressBase(inner.X)
		}
	default:
	}
	return address, nil
}

// WithoutPointerCasts strips the casts from one pointer type to another.
func WithoutPointerCasts(e *syntax.Expr) *syntax.Expr {
	for e.Kind == syntax.Cast && e.X.Type.IsPointer() && e.Type.IsPointer() {
		e = e.X
	}
	return e
}

// SeeksHeader reports whether pointer + index, or pointer - index if op is Sub, steps back
// by a constant from a cast, as (struct header *)p - 1 does. It leaves the array that p is in.
func SeeksHeader(pointer *syntax.Expr, op syntax.Op, index *syntax.Expr) bool {
	if index == nil || pointer.Kind != syntax.Cast {
		return false
	}
	count := index.WithoutCasts()
	return count.Known && (count.Value < 0) != (op == syntax.Sub)
}
