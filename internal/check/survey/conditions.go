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
	return !semantics.HasStmt(s, func(s *syntax.Stmt) bool { return isJump(s) || s.Kind == syntax.Return || s.Kind == syntax.Asm }) &&
		!semantics.HasExpr(s, func(e *syntax.Expr) bool {
			return slices.Contains([]syntax.ExprKind{syntax.Assign, syntax.PreStep, syntax.PostStep, syntax.Call, syntax.Unreadable}, e.Kind)
		})
}

// IsAtomic reports whether e calls a library function that both reads and writes through its first argument, as an atomic decrement does.
func (p *Program) IsAtomic(e *syntax.Expr) bool {
	return semantics.HasOperand(e, func(e *syntax.Expr) bool {
		if e.Callee() == nil {
			return false
		}
		m := p.Function(e.Callee()).Model
		return m != nil && len(m.Stores) > 0 && m.Stores[0].To == 1 && len(m.Result) > 0
	})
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
	isGiven := true
	syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		isGiven = isGiven && (e.Span.Origin == syntax.MacroArgument || !semantics.IsLvalue(e))
		return isGiven && e.Span.Origin != syntax.MacroArgument
	}}.WalkExpr(of.Expr)
	return isGiven && semantics.HasExpr(branch, func(e *syntax.Expr) bool { return e.Kind == syntax.StringLiteral })
}

// IsRefilled reports whether the function, further down, assigns something other than null to a variable, an output or a chain of members.
func (l *layout) IsRefilled(lvalue *syntax.Expr) bool {
	return slices.ContainsFunc(l.filled, func(e *syntax.Expr) bool { return e.Expanded.Start > lvalue.Expanded.Start && isSameLvalue(e, lvalue) })
}

func isSameLvalue(a, b *syntax.Expr) bool {
	for a.Field != nil && a.Field == b.Field || a.Kind == syntax.Deref && b.Kind == syntax.Deref {
		a, b = a.X, b.X
	}
	return a.Var != nil && a.Var == b.Var
}

// FollowsDirectly reports whether later comes after the statement that holds at in one block of body, with no label or branch between.
func FollowsDirectly(body *syntax.Stmt, at syntax.Extent, later *syntax.Stmt) bool {
	return semantics.HasStmt(body, func(s *syntax.Stmt) bool {
		for i := slices.Index(s.List, later) - 1; i >= 0 && (s.List[i].Kind == syntax.ExprStmt || s.List[i].Kind == syntax.Declare); i-- {
			if Contains(s.List[i].Expanded, at) {
				return true
			}
		}
		return false
	})
}

// IsInLoopStep reports whether a place of the function is in the third clause of a for statement.
func (l *layout) IsInLoopStep(at syntax.Extent) bool {
	return slices.ContainsFunc(l.loopSteps, func(step syntax.Extent) bool { return Contains(step, at) })
}

// LendsMember reports whether e gives a function the address of a member.
func LendsMember(e *syntax.Expr) bool {
	return semantics.HasOperand(e, func(e *syntax.Expr) bool {
		return e.Kind == syntax.Call && slices.ContainsFunc(e.Args, func(arg *syntax.Expr) bool {
			arg = arg.WithoutCasts()
			return arg.Kind == syntax.AddressOf && arg.X.Field != nil
		})
	})
}
