// Package semantics states what C's operators mean, for the analyses that evaluate expressions themselves:
// which operands are evaluated, what a test or a conversion keeps, and how far a pointer moves.
package semantics

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/syntax"
)

// Operands yields the expressions directly below e that evaluating it may evaluate.
// C leaves their order open, except in a logical operator, a conditional and a comma, where it is this one.
func Operands(e *syntax.Expr) func(yield func(*syntax.Expr) bool) {
	return func(yield func(*syntax.Expr) bool) {
		for _, operand := range [...]*syntax.Expr{e.X, e.Y, e.Z} {
			if operand != nil && !yield(operand) {
				return
			}
		}
		switch e.Kind {
		case syntax.CompoundLiteral:
			if e.Var.Storage != syntax.Static && e.Var.Init != nil {
				yield(e.Var.Init)
			}
		case syntax.Call:
			slices.Values(e.Args)(yield)
		case syntax.InitList:
			for _, item := range e.Inits {
				if !yield(item.Value) {
					return
				}
			}
		}
	}
}

// RootVariable returns the variable that the lvalue e is, or is a member of.
func RootVariable(e *syntax.Expr) *syntax.Variable {
	for e.Kind == syntax.Member {
		e = e.X
	}
	if e.Kind == syntax.VariableRef {
		return e.Var
	}
	return nil
}

// IsLocal reports whether e names a local or a parameter.
func IsLocal(e *syntax.Expr) bool {
	return e.Kind == syntax.VariableRef && e.Var.Storage != syntax.Static
}

// IsParameter reports whether e names a parameter.
func IsParameter(e *syntax.Expr) bool { return e.Var != nil && e.Var.Storage == syntax.Parameter }

// LiteralOf returns the string literal whose start e points to, casts aside, or nil.
func LiteralOf(e *syntax.Expr) *syntax.Expr {
	if e = e.WithoutCasts(); e.Kind == syntax.Decay && e.X.Kind == syntax.StringLiteral {
		return e.X
	}
	return nil
}

// BasePointer returns the pointer through which the lvalue e is reached, or nil if it lies in a variable.
func BasePointer(e *syntax.Expr) *syntax.Expr {
	switch {
	case e.Kind == syntax.Member:
		return BasePointer(e.X)
	case e.Kind != syntax.Arrow && e.Kind != syntax.Deref && e.Kind != syntax.Index:
		return nil
	case e.X.Kind == syntax.Decay:
		return BasePointer(e.X.X)
	default:
		return e.X
	}
}

// NamedFunction returns the function that e names, or nil.
func NamedFunction(e *syntax.Expr) *syntax.Function {
	if e == nil || e.Kind != syntax.AddressOf || e.X.Kind != syntax.FunctionRef {
		return nil
	}
	return e.X.Func
}

// Stride is how many bytes a pointer to t moves for each element. As in GNU C, it is 1 for void and for a function.
// It is not known for an array of variable length.
func Stride(t *syntax.Type) (bytes int64, known bool) {
	return max(t.Size, 1), t.Size > 0 || !t.IsAggregate()
}

// IsPlainLvalue reports whether e is a variable or a chain of members from one, so that evaluating it again does nothing.
func IsPlainLvalue(e *syntax.Expr) bool {
	for e.Kind == syntax.Member || e.Kind == syntax.Arrow {
		e = e.X
	}
	return e.Kind == syntax.VariableRef
}
