package outline

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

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
	isV := func(e *syntax.Expr) bool { return e.Kind == syntax.VariableRef && e.Var == v }
	return semantics.HasStmt(s, func(s *syntax.Stmt) bool {
		return slices.Contains(s.Vars, v) || s.AsmParts != nil && slices.ContainsFunc(s.Outputs, isV)
	}) || semantics.HasExpr(s, func(e *syntax.Expr) bool {
		return e.Kind == syntax.Unreadable || (e.Kind == syntax.Assign || e.Kind == syntax.PreStep || e.Kind == syntax.PostStep) && isV(e.X)
	})
}
