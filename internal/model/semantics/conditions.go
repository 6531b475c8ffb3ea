package semantics

import "github.com/ptsannotate/ptsannotate/syntax"

// IsComparison reports whether e is one of the six comparisons.
func IsComparison(e *syntax.Expr) bool {
	return e.Kind == syntax.Binary && e.Op >= syntax.Equal && e.Op <= syntax.GreaterEqual
}

// IsTest reports whether e yields 0 or 1 by testing its operands.
func IsTest(e *syntax.Expr) bool {
	switch e.Kind {
	case syntax.LogicalAnd, syntax.LogicalOr:
		return true
	case syntax.Unary:
		return e.Op == syntax.Not
	case syntax.Cast:
		return e.Type.Bool
	default:
		return IsComparison(e)
	}
}

// Negated returns the comparison that holds when op does not.
func Negated(op syntax.Op) syntax.Op {
	switch op {
	case syntax.Equal:
		return syntax.NotEqual
	case syntax.NotEqual:
		return syntax.Equal
	case syntax.Less:
		return syntax.GreaterEqual
	case syntax.LessEqual:
		return syntax.Greater
	case syntax.Greater:
		return syntax.LessEqual
	default:
		return syntax.Less
	}
}

// Mirrored returns the comparison that holds with the operands swapped.
func Mirrored(op syntax.Op) syntax.Op {
	switch op {
	case syntax.Less:
		return syntax.Greater
	case syntax.LessEqual:
		return syntax.GreaterEqual
	case syntax.Greater:
		return syntax.Less
	case syntax.GreaterEqual:
		return syntax.LessEqual
	default:
		return op
	}
}

// Holds reports whether "a op b" is true, given the sign of a - b.
func Holds(op syntax.Op, sign int) bool {
	switch op {
	case syntax.Equal:
		return sign == 0
	case syntax.Less:
		return sign < 0
	case syntax.Greater:
		return sign > 0
	default:
		return !Holds(Negated(op), sign)
	}
}

// KeepsTruth reports whether a cast gives zero just when its operand is zero.
func KeepsTruth(cast *syntax.Expr) bool {
	from, to := cast.X.Type, cast.Type
	return to.Bool || to.Size >= from.Size && from.Kind != syntax.FloatType && !from.IsAggregate()
}
