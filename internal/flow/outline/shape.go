package outline

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/syntax"
)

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

// BasePointer returns the pointer that an address is computed from: p in
// p->items + i. That is the one to test for null. It is nil for an address in
// a named object. The site is the operator applied to it, if there is one.
func BasePointer(address *syntax.Expr) (pointer, site *syntax.Expr) {
	inner := WithoutPointerCasts(address)
	switch inner.Kind {
	case syntax.AddressOf, syntax.Decay:
		if site = DereferenceIn(inner.X); site == nil {
			return nil, nil
		}
		pointer, deeper := BasePointer(site.X)
		if deeper != nil {
			site = deeper
		}
		return pointer, site
	case syntax.Binary:
		if !inner.X.IsZero() {
			return BasePointer(inner.X)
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

// IsRegister reports whether v is a scalar that only its name can reach.
func IsRegister(v *syntax.Variable) bool {
	return v.Storage != syntax.Static && !v.Addressed && !v.Type.IsAggregate()
}

// IsInteger reports whether t is an integer type of at most 64 bits.
func IsInteger(t *syntax.Type) bool { return t.Kind == syntax.IntegerType && t.Size > 0 && t.Size <= 8 }

// IntegerRegister returns the variable that e names, if it is an integer that only assignments to that name change.
func IntegerRegister(e *syntax.Expr) *syntax.Variable {
	if e.Kind == syntax.VariableRef && IsIntegerRegister(e.Var) {
		return e.Var
	}
	return nil
}

// IsIntegerRegister reports whether v is an integer that only assignments to its name change.
func IsIntegerRegister(v *syntax.Variable) bool {
	return IsRegister(v) && IsInteger(v.Type) && !v.Type.Volatile
}

// Assigns reports whether a statement declares v, or may assign to it by name.
func Assigns(s *syntax.Stmt, v *syntax.Variable) bool {
	found := false
	isV := func(e *syntax.Expr) bool { return e.Kind == syntax.VariableRef && e.Var == v }
	syntax.Visitor{
		Stmt: func(s *syntax.Stmt) bool {
			found = found || slices.Contains(s.Vars, v) || s.AsmParts != nil && slices.ContainsFunc(s.Outputs, isV)
			return !found
		},
		Expr: func(e *syntax.Expr) bool {
			switch e.Kind {
			case syntax.Assign, syntax.PreStep, syntax.PostStep:
				found = found || isV(e.X)
			case syntax.Unreadable:
				found = true
			default:
			}
			return !found
		},
	}.WalkStmt(s)
	return found
}
