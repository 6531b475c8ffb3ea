package survey

import (
	"regexp"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Tested names the variables, members and functions whose values a condition
// depends on, but not the pointers that only lead to them.
func (p *Program) Tested(condition *syntax.Expr) []Name { return p.tested(condition, true) }

// Shared is Tested without the locals, which no call can change.
func (p *Program) Shared(condition *syntax.Expr) []Name { return p.tested(condition, false) }

func (p *Program) tested(condition *syntax.Expr, withLocals bool) []Name {
	var names []Name
	syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		switch e.Kind {
		case syntax.VariableRef, syntax.Member, syntax.Arrow:
			if withLocals || !semantics.IsLocal(e) {
				names = append(names, p.Key(e).Name)
			}
			return false
		case syntax.Call:
			if callee := e.Callee(); callee != nil {
				names = append(names, hashed(mix(1, callee.Name)))
				return false
			}
		}
		return true
	}}.WalkExpr(condition)
	return names
}

// Flags names the variables and members to which s assigns a constant number.
func (p *Program) Flags(s *syntax.Stmt) []Name {
	var names []Name
	syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		if e.Kind == syntax.Assign && (e.Op == syntax.NoOp || e.Op == syntax.BitOr) && !e.Type.IsPointer() && e.Y.WithoutCasts().Kind == syntax.Constant {
			names = append(names, p.Key(e.X).Name)
		}
		return true
	}}.WalkStmt(s)
	return names
}

// IsInert reports whether running s changes nothing, as when it is an assertion that is compiled away.
func IsInert(s *syntax.Stmt) bool {
	inert := true
	syntax.Visitor{
		Stmt: func(s *syntax.Stmt) bool {
			inert = inert && !slices.Contains([]syntax.StmtKind{syntax.Goto, syntax.Break, syntax.Continue, syntax.Return, syntax.Asm}, s.Kind)
			return inert
		},
		Expr: func(e *syntax.Expr) bool {
			inert = inert && !slices.Contains([]syntax.ExprKind{syntax.Assign, syntax.PreStep, syntax.PostStep, syntax.Call, syntax.Unreadable}, e.Kind)
			return inert
		},
	}.WalkStmt(s)
	return inert
}

// IsAtomic reports whether e calls a library function that both reads and writes through its first argument, as an atomic decrement does.
func (p *Program) IsAtomic(e *syntax.Expr) bool {
	found := false
	syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		if callee := e.Callee(); callee != nil && p.Function(callee).Model != nil {
			m := p.Function(callee).Model
			found = found || len(m.Stores) > 0 && m.Stores[0].To == 1 && len(m.Result) > 0
		}
		return !found
	}}.WalkExpr(e)
	return found
}

var keyword = regexp.MustCompile(`^(if|while|do|for|switch)\b`)

// IsSpelled reports whether a statement with a condition is written out, and not made by a macro.
func IsSpelled(s *syntax.Stmt) bool {
	start := s.Span // and no more, which would be copied
	start.End = min(start.End, start.Start+int32(len("switch ")))
	return keyword.MatchString(start.Text())
}

// IsAssertion reports whether the branch of a macro's if complains of a condition that the macro was given, with a message.
func IsAssertion(of, branch *syntax.Stmt) bool {
	isGiven, complains := true, false
	syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		isGiven = isGiven && (e.Span.Origin == syntax.MacroArgument || !semantics.IsLvalue(e))
		return isGiven && e.Span.Origin != syntax.MacroArgument
	}}.WalkExpr(of.Expr)
	syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		complains = complains || e.Kind == syntax.StringLiteral
		return !complains
	}}.WalkStmt(branch)
	return isGiven && complains
}

// IsRefilled reports whether body, further down, assigns something other than null to a variable or a chain of members.
func IsRefilled(body *syntax.Stmt, lvalue *syntax.Expr) bool {
	found := false
	syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		found = found || e.Kind == syntax.Assign && !e.Y.IsZero() && e.Expanded.Start > lvalue.Expanded.Start && isSameLvalue(e.X, lvalue)
		return !found
	}}.WalkStmt(body)
	return found
}

func isSameLvalue(a, b *syntax.Expr) bool {
	for a.Field != nil && a.Field == b.Field {
		a, b = a.X, b.X
	}
	return a.Var != nil && a.Var == b.Var
}

// FollowsDirectly reports whether later comes after the statement that holds at in one block of body, with no label or branch between.
func FollowsDirectly(body *syntax.Stmt, at syntax.Extent, later *syntax.Stmt) bool {
	found := false
	syntax.Visitor{Stmt: func(s *syntax.Stmt) bool {
		for i := slices.Index(s.List, later) - 1; i >= 0 && (s.List[i].Kind == syntax.ExprStmt || s.List[i].Kind == syntax.Declare); i-- {
			found = found || Contains(s.List[i].Expanded, at)
		}
		return !found
	}}.WalkStmt(body)
	return found
}

// IsInLoopStep reports whether a place of body is in the third clause of a for statement.
func IsInLoopStep(body *syntax.Stmt, at syntax.Extent) bool {
	found := false
	syntax.Visitor{Stmt: func(s *syntax.Stmt) bool {
		found = found || s.Post != nil && Contains(s.Post.Expanded, at)
		return !found
	}}.WalkStmt(body)
	return found
}

// LendsMember reports whether e gives a function the address of a member.
func LendsMember(e *syntax.Expr) bool {
	found := false
	syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		found = found || e.Kind == syntax.Call && slices.ContainsFunc(e.Args, func(arg *syntax.Expr) bool {
			arg = arg.WithoutCasts()
			return arg.Kind == syntax.AddressOf && arg.X.Field != nil
		})
		return !found
	}}.WalkExpr(e)
	return found
}
