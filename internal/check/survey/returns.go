package survey

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Result is what a function returns on every path: one of its parameters, or a number in a range.
// Error handlers have such results, and a path that guessed another would go on as if nothing had failed.
type Result struct {
	Param int // counting from 1, or 0
	Range interval.Span
}

var anyResult = Result{Range: interval.AnyInteger}

func (a Result) or(b Result) Result {
	if a.Param != b.Param {
		return anyResult
	}
	return Result{a.Param, interval.Of(min(a.Range.Low, b.Range.Low), max(a.Range.High, b.Range.High))}
}

// A resultFinder reads the return statements of one function.
type resultFinder struct {
	program  *Program
	function *Function
	open     []*syntax.Variable // whose values are being worked out
}

func (p *Program) resultOf(f *Function, returns []*syntax.Stmt) Result {
	var values []*syntax.Expr
	for _, s := range returns {
		values = append(values, s.Expr)
	}
	return (&resultFinder{program: p, function: f}).ofAny(values)
}

// ofAny joins the values. A nil one is unknown.
func (r *resultFinder) ofAny(values []*syntax.Expr) Result {
	if len(values) == 0 {
		return anyResult
	}
	result := r.of(values[0])
	for _, e := range values[1:] {
		if result == anyResult {
			break
		}
		result = result.or(r.of(e))
	}
	return result
}

func (r *resultFinder) of(e *syntax.Expr) Result {
	switch {
	case e == nil:
	case e.Kind == syntax.Constant && e.Known && e.Type.Kind == syntax.IntegerType && e.Value == interval.Clamp(e.Value):
		return Result{Range: interval.Of(e.Value, e.Value)}
	case semantics.IsTest(e):
		return Result{Range: interval.Of(0, 1)}
	case e.Kind == syntax.Cast:
		return r.converted(e)
	case e.Kind == syntax.Conditional:
		return r.of(cmp.Or(e.Y, e.X)).or(r.of(e.Z))
	case e.Kind == syntax.Comma:
		return r.of(e.Y)
	case semantics.IsLocal(e):
		return r.ofLocal(e.Var)
	case e.Callee() != nil:
		result := r.program.Function(e.Callee()).Result
		if result.Param == 0 {
			return result
		} else if result.Param <= len(e.Args) {
			return r.of(e.Args[result.Param-1])
		}
	}
	return anyResult
}

func (r *resultFinder) converted(cast *syntax.Expr) Result {
	from, to, result := cast.X.Type, cast.Type, r.of(cast.X)
	isSame := from.IsPointer() && to.IsPointer() || semantics.KeepsValue(from, to)
	if isSame || result.Param == 0 && to.Kind == syntax.IntegerType && result.Range.Within(interval.OfType(to)) {
		return result
	}
	return anyResult
}

// ofLocal joins all that the variable is ever given, in whatever order.
func (r *resultFinder) ofLocal(v *syntax.Variable) Result {
	if v.Addressed || len(r.open) >= maxResultCopies || slices.Contains(r.open, v) {
		return anyResult
	}
	if v.Type.IsPointer() && r.stopsIfNull(v) {
		return Result{Range: interval.NotNull}
	}
	var values []*syntax.Expr
	if v.Init != nil {
		values = append(values, v.Init)
	}
	isVariable := func(e *syntax.Expr) bool { return e.Var == v }
	syntax.Visitor{
		Stmt: func(s *syntax.Stmt) bool {
			if s.AsmParts != nil && slices.ContainsFunc(s.Outputs, isVariable) {
				values = append(values, nil)
			}
			return true
		},
		Expr: func(e *syntax.Expr) bool {
			switch isChange := e.Kind == syntax.Assign || e.Kind == syntax.PreStep || e.Kind == syntax.PostStep; {
			case e.Kind == syntax.Assign && e.Op == syntax.NoOp && isVariable(e.X):
				values = append(values, e.Y)
			case isChange && isVariable(e.X), e.Kind == syntax.Unreadable:
				values = append(values, nil)
			}
			return true
		},
	}.WalkStmt(r.function.Body)
	if i := slices.Index(r.function.Params, v); i >= 0 {
		if len(values) > 0 {
			return anyResult
		}
		return Result{i + 1, interval.AnyInteger}
	}
	r.open = append(r.open, v)
	result := r.ofAny(values)
	r.open = r.open[:len(r.open)-1]
	return result
}

// stopsIfNull reports whether the function ends the program if the local is null, as xmalloc does.
func (r *resultFinder) stopsIfNull(v *syntax.Variable) bool {
	return slices.ContainsFunc(r.function.Body.List, func(s *syntax.Stmt) bool {
		last := LastStmt(s.Body)
		if s.Kind != syntax.If || last == nil || !r.program.stops(last.Expr) || !AsksForNull(s.Expr) || v.Storage == syntax.Parameter {
			return false
		}
		for pointer := range nullTestsOfExpr(s.Expr) {
			pointer = pointer.WithoutCasts()
			return pointer.Var == v || pointer.Kind == syntax.Assign && pointer.X.Var == v
		}
		return false
	})
}
