package survey

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Stops reports whether a call of f never comes back.
func (f *Function) Stops() bool {
	if f.neverReturns || f.Traits.NoReturn {
		return true
	}
	return f.Model != nil && f.Model.Ends(nil)
}

// findExits works out whether f returns, and what, from what is known of its callees.
func (p *Program) findExits(f *Function) {
	var returns []*syntax.Stmt
	completes := p.completes(f, f.Body, &returns)
	if f.returnsInExpr {
		return
	}
	f.neverReturns = !completes && len(returns) == 0
	if t := f.Type.Elem; !completes && (t.Kind == syntax.IntegerType || t.IsPointer()) {
		f.Result = p.resultOf(f, returns)
	}
}

// completes reports whether control may reach the end of s, or jump out of it.
// It appends the return statements that may complete.
func (p *Program) completes(f *Function, s *syntax.Stmt, returns *[]*syntax.Stmt) bool {
	if s == nil {
		return true
	}
	switch s.Kind {
	case syntax.Return:
		if !p.stops(s.Expr) {
			*returns = append(*returns, s)
		}
		return false
	case syntax.ExprStmt:
		return !p.stops(s.Expr)
	case syntax.Block:
		reached := true
		for _, child := range s.List {
			if reached || f.HasLabel(child) {
				reached = p.completes(f, child, returns)
			}
		}
		return reached
	case syntax.If:
		then := p.completes(f, s.Body, returns)
		return p.completes(f, s.Else, returns) || then
	case syntax.Labeled:
		return p.completes(f, s.Body, returns)
	case syntax.DoWhile:
		return p.completes(f, s.Body, returns) || semantics.HasStmt(s.Body, isJump)
	default:
		p.completes(f, s.Body, returns)
		return true
	}
}

func isJump(s *syntax.Stmt) bool {
	return s.Kind == syntax.Break || s.Kind == syntax.Continue || s.Kind == syntax.Goto
}

// stops reports whether e is a call that never comes back.
func (p *Program) stops(e *syntax.Expr) bool {
	if e == nil {
		return false
	}
	if e = e.WithoutCasts(); e.Kind == syntax.Comma {
		return p.stops(e.Y)
	}
	callee := e.Callee()
	return callee != nil && p.Function(callee).Stops()
}

// Leaves reports whether s ends in a jump, or in a call that never comes back.
func (p *Program) Leaves(s *syntax.Stmt) bool {
	if s = LastStmt(s); s == nil {
		return false
	}
	switch s.Kind {
	case syntax.Return, syntax.Goto, syntax.Break, syntax.Continue:
		return true
	default:
		return s.Kind == syntax.ExprStmt && p.stops(s.Expr)
	}
}

// LastStmt returns the statement that ends s, looking into blocks, labels and do { } while (0).
func LastStmt(s *syntax.Stmt) *syntax.Stmt {
	for s != nil {
		switch {
		case s.Kind == syntax.Block && len(s.List) > 0:
			s = s.List[len(s.List)-1]
		case s.Kind == syntax.Labeled, s.Kind == syntax.DoWhile && s.Expr.IsZero():
			s = s.Body
		default:
			return s
		}
	}
	return nil
}

// FollowsExit reports whether a place comes after a statement of the body that always returns.
func FollowsExit(body *syntax.Stmt, at syntax.Extent) bool {
	return slices.ContainsFunc(body.List, func(s *syntax.Stmt) bool { return s.Kind == syntax.Return && s.Expanded.End <= at.Start })
}
