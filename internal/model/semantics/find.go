package semantics

import "github.com/ptsannotate/ptsannotate/syntax"

// HasExpr reports whether running s may evaluate such an expression.
func HasExpr(s *syntax.Stmt, isSuch func(*syntax.Expr) bool) (found bool) {
	syntax.Visitor{Expr: until(isSuch, &found)}.WalkStmt(s)
	return found
}

// HasOperand reports whether e, or anything that it evaluates, is such an expression.
func HasOperand(e *syntax.Expr, isSuch func(*syntax.Expr) bool) (found bool) {
	syntax.Visitor{Expr: until(isSuch, &found)}.WalkExpr(e)
	return found
}

// HasStmt reports whether s is, or holds, such a statement.
func HasStmt(s *syntax.Stmt, isSuch func(*syntax.Stmt) bool) (found bool) {
	syntax.Visitor{Stmt: until(isSuch, &found)}.WalkStmt(s)
	return found
}

// until returns a visitor that goes no deeper once a node has matched.
func until[Node *syntax.Expr | *syntax.Stmt](matches func(Node) bool, found *bool) func(Node) bool {
	return func(n Node) bool {
		*found = *found || matches(n)
		return !*found
	}
}
