package survey

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A leftover is a member or a static variable that still points to a block which was freed through it.
type leftover struct {
	name   Name
	holder *syntax.Variable // through which the member was reached, or nil
	depth  int              // in calls, of the free
}

// A leftoverFinder carries the leftovers of one function forwards through its body, taking every branch.
type leftoverFinder struct {
	program  *Program
	function *Function
	atLabel  map[string][]leftover
	leaving  []leftover // by break or continue
}

// findLeftovers sets LeavesFreed, from what is known of the callees.
func (p *Program) findLeftovers(f *Function) {
	if f.Released == (Names{}) && !slices.ContainsFunc(f.callees, func(callee *Function) bool { return len(callee.leftovers) > 0 }) {
		return
	}
	l := leftoverFinder{program: p, function: f, atLabel: map[string][]leftover{}}
	l.exit(l.stmt(f.Body, nil))
}

func (l *leftoverFinder) exit(pending []leftover) {
	f := l.function
	for _, left := range pending {
		if v := left.holder; v != nil && v.Storage == syntax.Automatic && v.Type.IsPointer() {
			left.holder = holderOf(v.Init)
		}
		// The caller cannot be known to reach any other holder.
		if v := left.holder; v != nil && v.Storage != syntax.Automatic && !f.LeavesFreed.Has(left.name) && len(f.leftovers) < maxLeftovers {
			f.leftovers = append(f.leftovers, left)
			f.LeavesFreed.set(left.name)
		}
	}
}

func union(a []leftover, b ...leftover) []leftover {
	for _, left := range b {
		if len(a) < maxLeftovers && !slices.Contains(a, left) {
			a = append(slices.Clip(a), left)
		}
	}
	return a
}

func without(pending []leftover, isGone func(leftover) bool) []leftover {
	if !slices.ContainsFunc(pending, isGone) {
		return pending
	}
	return slices.DeleteFunc(slices.Clone(pending), isGone)
}

func (l *leftoverFinder) stmt(s *syntax.Stmt, pending []leftover) []leftover {
	if s == nil {
		return pending
	}
	pending = l.expr(s.Expr, l.stmt(s.Init, pending))
	switch s.Kind {
	case syntax.Declare:
		for _, v := range s.Vars {
			pending = l.expr(v.Init, pending)
		}
	case syntax.Block:
		for _, child := range s.List {
			pending = l.stmt(child, pending)
		}
	case syntax.If:
		return union(l.stmt(s.Body, pending), l.stmt(s.Else, pending)...)
	case syntax.While, syntax.DoWhile, syntax.For, syntax.Switch:
		outer := l.leaving
		l.leaving = pending
		pending = l.stmt(s.Body, pending)
		pending, l.leaving = union(pending, l.leaving...), outer
	case syntax.Labeled, syntax.Case, syntax.Default:
		return l.stmt(s.Body, union(pending, l.atLabel[s.Label]...))
	case syntax.Goto:
		l.atLabel[s.Label] = union(l.atLabel[s.Label], pending...)
	case syntax.Break, syntax.Continue:
		l.leaving = union(l.leaving, pending...)
	case syntax.Return:
		l.exit(pending)
	}
	if l.program.Leaves(s) && s.Kind != syntax.DoWhile {
		return nil
	}
	return pending
}

func (l *leftoverFinder) expr(e *syntax.Expr, pending []leftover) []leftover {
	if e == nil {
		return pending
	}
	for operand := range semantics.Operands(e) {
		pending = l.expr(operand, pending)
	}
	switch e.Kind {
	case syntax.StatementExpr:
		return l.stmt(e.Body, pending)
	case syntax.Assign:
		name, holder := l.program.Key(e.X).Name, holderOf(e.X)
		return without(pending, func(left leftover) bool { return left.name == name || e.X.Type.IsAggregate() && left.holder == holder })
	case syntax.Call:
		if targets := l.program.calleesOf(e); len(targets) == 1 {
			return l.call(e, targets[0], pending)
		}
	}
	return pending
}

func (l *leftoverFinder) call(e *syntax.Expr, callee *Function, pending []leftover) []leftover {
	pending = without(pending, func(left leftover) bool { return callee.Writes.Has(left.name) })
	for i, arg := range e.Args {
		if arg = arg.WithoutCasts(); !arg.Type.IsPointer() {
			continue
		}
		holder, frees := holderOf(arg), callee.May(Frees, i)
		if frees && semantics.IsLocal(arg) || callee.Model != nil && callee.Model.Fill != nil {
			pending = without(pending, func(left leftover) bool { return left.holder == holder })
		} else if frees && !callee.May(Moves, i) && semantics.IsLvalue(arg) && arg.Kind != syntax.Index {
			pending = union(pending, leftover{l.program.Key(arg).Name, holder, 0})
		}
	}
	for _, left := range callee.leftovers {
		if i := slices.Index(callee.Params, left.holder); i >= 0 && i < len(e.Args) {
			left.holder = holderOf(e.Args[i])
		}
		if left.depth++; left.depth <= leftoverDepth && firstHashed <= left.name {
			pending = union(pending, left)
		}
	}
	return pending
}

// holderOf returns the variable that a chain of members and elements starts from, or nil.
func holderOf(e *syntax.Expr) *syntax.Variable {
	for e != nil && e.Var == nil && e.Kind != syntax.Call {
		e = e.X
	}
	if e == nil {
		return nil
	}
	return e.Var
}
