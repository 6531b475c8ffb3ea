package survey

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file finds the members that own their block: some function frees them whatever the state of their struct.

// A member is told apart by the struct that it is reached from, as a Name is not.
type member struct {
	holder string
	offset int64
}

// memberOf returns the pointer member that e designates, or the zero member.
func memberOf(e *syntax.Expr) member {
	if !e.Type.IsPointer() {
		return member{}
	}
	var offset int64
	for ; e.Kind == syntax.Member && !e.Field.InUnion; e = e.X {
		offset += e.Field.Offset
	}
	if e.Kind != syntax.Arrow || e.Field.InUnion || e.X.Type.Elem.Name == "" {
		return member{}
	}
	return member{e.X.Type.Elem.Name, offset + e.Field.Offset}
}

// A destruction is where a function frees a member.
type destruction struct {
	by *Function
	at syntax.Span
}

// Destructor returns a function that always frees what the member e points to, or nil.
func (p *Program) Destructor(e *syntax.Expr) *Function { return p.destructors[memberOf(e)].by }

// DestroyedAt returns where that function frees it.
func (p *Program) DestroyedAt(e *syntax.Expr) syntax.Span { return p.destructors[memberOf(e)].at }

// findDestroyed notes the members of its parameters that f frees in s. It reports whether every call goes on past s.
func (p *Program) findDestroyed(f *Function, s *syntax.Stmt) (goesOn bool) {
	switch {
	case s.Kind == syntax.Block:
		return !slices.ContainsFunc(s.List, func(s *syntax.Stmt) bool { return !p.findDestroyed(f, s) })
	case s.Kind == syntax.DoWhile && s.Expr.IsZero():
		return p.findDestroyed(f, s.Body)
	case s.Kind == syntax.If && s.Else == nil && onlyTestsForNull(s.Expr):
		return p.Leaves(s.Body) || p.findDestroyed(f, s.Body)
	case s.Kind == syntax.ExprStmt:
		// What comes after a test may not run.
		semantics.HasOperand(s.Expr, func(e *syntax.Expr) bool {
			p.noteDestroyed(f, e)
			return e.Kind == syntax.Conditional || semantics.IsTest(e)
		})
		return true
	default:
		// Only a function that frees the struct itself has the last word on its members.
		return f.MayFreeParameter() && s.Kind != syntax.Return || !semantics.HasStmt(s, func(s *syntax.Stmt) bool { return s.Kind == syntax.Return || s.Kind == syntax.Goto })
	}
}

func onlyTestsForNull(condition *syntax.Expr) bool {
	e := condition.WithoutCasts()
	for pointer := range nullTestsOfExpr(e) {
		return pointer.WithoutCasts().Kind != syntax.Call && e.Kind != syntax.LogicalAnd && e.Kind != syntax.LogicalOr
	}
	return e.Type.IsPointer()
}

func (p *Program) noteDestroyed(f *Function, call *syntax.Expr) {
	if call.Callee() == nil {
		return
	}
	callee := p.Function(call.Callee())
	for i, arg := range call.Args {
		m := memberOf(arg.WithoutCasts())
		isFreed := callee.May(Frees, i) && !callee.May(Moves, i) && (!callee.HasCode() || callee.FreesAnyBlock()) || callee.FreesByName
		if m != (member{}) && isFreed && p.destructors[m].by == nil && isGiven(holderOf(arg)) {
			p.destructors[m] = destruction{f, call.Span}
		}
	}
}

// isGiven reports whether v is a parameter, or starts as a copy of one.
func isGiven(v *syntax.Variable) bool {
	if v != nil && v.Storage == syntax.Automatic && v.Init != nil {
		v = v.Init.WithoutCasts().Var
	}
	return v != nil && v.Storage == syntax.Parameter
}

// IsOutput reports whether e is *p for a parameter p.
func IsOutput(e *syntax.Expr) bool {
	return e.Kind == syntax.Deref && semantics.IsParameter(e.X)
}
