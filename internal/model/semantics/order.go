package semantics

import "github.com/ptsannotate/ptsannotate/syntax"

// IsSequenced reports whether e itself calls, assigns, initialises or branches, so that
// it matters whether an operand beside it is evaluated before or after it. A step with
// ++ or -- is not: a program may not also use that object in the other operand.
func IsSequenced(e *syntax.Expr) bool {
	switch e.Kind {
	case syntax.Call, syntax.Assign, syntax.CompoundLiteral,
		syntax.LogicalAnd, syntax.LogicalOr, syntax.Conditional, syntax.Comma, syntax.StatementExpr, syntax.Unreadable:
		return true
	default:
		return false
	}
}
