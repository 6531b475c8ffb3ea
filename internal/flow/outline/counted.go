package outline

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Fill is a store that a loop makes to each element of an array in turn, as in
// "for (i = 0; i < n; i++) a[i].p = q;".
type Fill struct {
	Target  *syntax.Expr // a[i].p
	Element *syntax.Expr // a[i]
	Counter *syntax.Variable
	Count   *syntax.Expr // a constant, or a variable that has one value in each call
}

// fillsOf lists the stores that a loop makes for each count from zero, unless it is left early.
func (o *Outline) fillsOf(loop *syntax.Stmt) []Fill {
	counter, count := o.countOf(loop)
	if counter == nil || o.Enterable[loop] {
		return nil
	}
	body := []*syntax.Stmt{loop.Body}
	if loop.Body.Kind == syntax.Block {
		body = loop.Body.List
	}
	var fills []Fill
	for _, s := range body {
		if mayContinue(s) {
			break
		}
		for _, e := range assignmentsOf(s) {
			element := semantics.DereferenceIn(e.X)
			if element == nil || element.Kind != syntax.Index || !e.X.Type.IsPointer() || IntegerRegister(withoutWidening(element.Y)) != counter {
				continue
			}
			if !mentions(element.X, func(v *syntax.Variable) bool { return Assigns(loop, v) }) {
				fills = append(fills, Fill{e.X, element, counter, count})
			}
		}
	}
	return fills
}

// countOf matches "for (i = 0; i < n; i++)", where nothing else changes i.
func (o *Outline) countOf(loop *syntax.Stmt) (counter *syntax.Variable, count *syntax.Expr) {
	test, step := loop.Expr, loop.Post
	if loop.Init == nil || test == nil || step == nil || test.Kind != syntax.Binary || test.Op != syntax.Less && test.Op != syntax.NotEqual {
		return nil, nil
	}
	counter, count = IntegerRegister(test.X.WithoutCasts()), test.Y
	if counter == nil || !isWidened(test.X) || !isIncrement(step, counter) || !startsAtZero(loop.Init, counter) || Assigns(loop.Body, counter) {
		return nil, nil
	}
	if v := IntegerRegister(withoutWidening(count)); v != nil && o.IsFixed(v) {
		return counter, withoutWidening(count)
	}
	if count.Kind == syntax.Constant && count.Known {
		return counter, count
	}
	return nil, nil
}

// IsFixed reports whether a register gets a value only once in each call.
func (o *Outline) IsFixed(v *syntax.Variable) bool {
	return !o.Assigned[v] && !o.ReturnsTwice && (v.Storage == syntax.Parameter || v.Scope == 1 && !o.jumpsBack)
}

func isWidened(e *syntax.Expr) bool { return withoutWidening(e) == e.WithoutCasts() }

// withoutWidening strips the casts that keep the value of a count, which is not negative.
func withoutWidening(e *syntax.Expr) *syntax.Expr {
	for e.Kind == syntax.Cast && IsInteger(e.Type) && !e.Type.Bool && IsInteger(e.X.Type) && e.Type.Size >= e.X.Type.Size {
		e = e.X
	}
	return e
}

func isIncrement(e *syntax.Expr, v *syntax.Variable) bool {
	byOne := e.Kind == syntax.PreStep || e.Kind == syntax.PostStep || e.Kind == syntax.Assign && e.Y.Kind == syntax.Constant && e.Y.Known && e.Y.Value == 1
	return byOne && e.Op == syntax.Add && IntegerRegister(e.X) == v
}

func startsAtZero(s *syntax.Stmt, v *syntax.Variable) bool {
	if s.Kind == syntax.Declare {
		return len(s.Vars) == 1 && s.Vars[0] == v && v.Init != nil && v.Init.IsZero()
	}
	e := s.Expr
	return s.Kind == syntax.ExprStmt && e.Kind == syntax.Assign && e.Op == syntax.NoOp && IntegerRegister(e.X) == v && e.Y.IsZero()
}

// assignmentsOf lists plain assignments that every run of s makes: those of "a = b = c;" and of "if (!(a = b)) ...".
func assignmentsOf(s *syntax.Stmt) []*syntax.Expr {
	if s.Kind != syntax.ExprStmt && s.Kind != syntax.If {
		return nil
	}
	var found []*syntax.Expr
	for e := s.Expr; ; {
		switch {
		case e.Kind == syntax.Assign && e.Op == syntax.NoOp:
			found, e = append(found, e), e.Y
		case e.Kind == syntax.Cast || e.Kind == syntax.Unary || e.Kind == syntax.Binary:
			e = e.X
		default:
			return found
		}
	}
}

// mayContinue reports whether s may start the next round of a loop. It errs for the continue of an inner loop.
func mayContinue(s *syntax.Stmt) bool {
	return semantics.HasStmt(s, func(s *syntax.Stmt) bool { return s.Kind == syntax.Continue })
}

func mentions(e *syntax.Expr, wanted func(*syntax.Variable) bool) bool {
	return semantics.HasOperand(e, func(e *syntax.Expr) bool { return e.Kind == syntax.VariableRef && wanted(e.Var) })
}

// IsSizeOf reports whether the product of some factors is the size of the elements that a loop fills.
func (f Fill) IsSizeOf(factors ...*syntax.Expr) bool {
	bytes, counts := int64(1), 0
	for len(factors) > 0 {
		e := withoutWidening(factors[0])
		switch factors = factors[1:]; {
		case e.Kind == syntax.Binary && e.Op == syntax.Mul:
			factors = append(slices.Clip(factors), e.X, e.Y)
		case e.Kind == syntax.Constant && e.Known:
			bytes *= e.Value
		case e.Kind == syntax.VariableRef && e.Var == f.Count.Var:
			counts++
		default:
			return false
		}
	}
	if f.Count.Kind == syntax.Constant {
		return counts == 0 && bytes == f.Count.Value*f.Element.Type.Size
	}
	return counts == 1 && bytes == f.Element.Type.Size
}
