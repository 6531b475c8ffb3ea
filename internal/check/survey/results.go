package survey

import (
	"iter"
	"regexp"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// IsTestedElsewhere reports whether the program shows that it expects f to return null:
// nearly every call whose result is used tests it first.
func (f *Function) IsTestedElsewhere() bool {
	return f.tested > 0 && f.untested <= min(max(f.tested/testedPerUntested, 1), maxUntested)
}

// IsWidelyTested is IsTestedElsewhere, with enough tests to stand in for the code of f.
func (f *Function) IsWidelyTested() bool { return f.untested == 1 && f.tested >= testedPerUntested }

// IsTrusted reports whether the program shows that it expects a real pointer of f: other calls use the result untested too.
func (f *Function) IsTrusted() bool {
	return f.untested > 1 && f.untested*testedPerUntested > f.tested || f.untested > maxUntested
}

// IsStub reports whether f stands in for a feature that is configured out: it lies in a header or under an #if, and only returns null.
func (f *Function) IsStub() bool {
	if f.Body == nil || len(f.Body.List) != 1 {
		return false
	}
	only := f.Body.List[0]
	return only.Kind == syntax.Return && only.Expr != nil && only.Expr.IsZero() && only.Expr.Type.IsPointer() && (f.Span.File != f.Unit.File || isUnderIf(f.Span))
}

var (
	ifDirective    = regexp.MustCompile(`(?m)^[ \t]*#[ \t]*if`)
	endifDirective = regexp.MustCompile(`(?m)^[ \t]*#[ \t]*endif`)
)

func isUnderIf(at syntax.Span) bool {
	if !at.InProject() {
		return false
	}
	before := at.File.Content[:at.Start]
	return len(ifDirective.FindAllIndex(before, -1)) > len(endifDirective.FindAllIndex(before, -1))
}

// countTests counts, for each function that f calls for a pointer, whether f tests the result.
// A result that f only hands on counts for nothing.
func (p *Program) countTests(f *Function) {
	type result struct {
		callee *Function
		holder Name
	}
	var results []result
	var tested, used Names
	note := func(pointer *syntax.Expr, names *Names, count func(*Function)) {
		switch e := pointer.WithoutCasts(); {
		case e.Callee() != nil:
			count(p.Function(e.Callee()))
		case e.Kind == syntax.Assign:
			names.set(p.Key(e.X).Name)
		default:
			names.set(p.Key(e).Name)
		}
	}
	countTested, countUntested := func(f *Function) { f.tested++ }, func(f *Function) { f.untested++ }
	hold := func(holder Key, value *syntax.Expr) {
		if callee := value.WithoutCasts().Callee(); callee != nil && value.Type.IsPointer() {
			results = append(results, result{p.Function(callee), holder.Name})
		}
	}
	syntax.Visitor{
		Stmt: func(s *syntax.Stmt) bool {
			for _, v := range s.Vars {
				if v.Init != nil {
					hold(p.VariableKey(v), v.Init)
				}
			}
			for pointer := range nullTestsOfStmt(s) {
				note(pointer, &tested, countTested)
			}
			return true
		},
		Expr: func(e *syntax.Expr) bool {
			switch e.Kind {
			case syntax.Assign:
				hold(p.Key(e.X), e.Y)
			case syntax.Deref, syntax.Arrow, syntax.Index:
				note(e.X, &used, countUntested)
			case syntax.Call:
				for i, arg := range e.Args {
					if callee := e.Callee(); callee != nil && arg.Type.IsPointer() && (p.Function(callee).Needs(i) || i >= len(callee.Type.Params)) {
						note(arg, &used, countUntested)
					}
				}
			}
			for pointer := range nullTestsOfExpr(e) {
				note(pointer, &tested, countTested)
			}
			return true
		},
	}.WalkStmt(f.Body)
	for _, r := range results {
		if tested.Has(r.holder) {
			r.callee.tested++
		} else if used.Has(r.holder) {
			r.callee.untested++
		}
	}
}

// Needs reports whether f may dereference its parameter i, and never tests it.
func (f *Function) Needs(i int) bool { return f.May(Dereferences, i) && !f.May(Tests, i) }

// AsksForNull reports whether e is a test that is true of a null pointer.
func AsksForNull(e *syntax.Expr) bool {
	for range nullTestsOfExpr(e) {
		return e.Op == syntax.Equal || e.Op == syntax.Not
	}
	return false
}

// nullTestsOfStmt yields the pointer that is the whole condition of s, if one is.
func nullTestsOfStmt(s *syntax.Stmt) iter.Seq[*syntax.Expr] {
	return func(yield func(*syntax.Expr) bool) {
		isConditional := slices.Contains([]syntax.StmtKind{syntax.If, syntax.While, syntax.DoWhile, syntax.For}, s.Kind)
		if isConditional && s.Expr != nil && s.Expr.Type.IsPointer() {
			yield(s.Expr)
		}
	}
}

// nullTestsOfExpr yields the operands of e that it compares with null.
func nullTestsOfExpr(e *syntax.Expr) iter.Seq[*syntax.Expr] {
	return func(yield func(*syntax.Expr) bool) {
		x, y := e.X, e.Y
		switch {
		case e.Kind == syntax.Conditional, semantics.IsComparison(e) && y.IsZero():
			y = nil
		case semantics.IsComparison(e) && x.IsZero():
			x = nil
		case semantics.IsComparison(e), !semantics.IsTest(e):
			return
		}
		for _, operand := range [...]*syntax.Expr{x, y} {
			if operand != nil && operand.Type.IsPointer() && !yield(operand) {
				return
			}
		}
	}
}
