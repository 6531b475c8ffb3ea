package check

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// mayBeDeadCode reports whether a certain hazard is more likely a use that no
// run gets to. A global or a member that is never set often belongs to a feature
// that this program does not use, and that a flag keeps it out of. So a null or
// unset pointer counts only if it plainly never comes from memory.
func mayBeDeadCode(origins *originFinder, h treewalk.Hazard) bool {
	if h.Kind == treewalk.InvalidFree {
		// A flag beside the pointer often says whether its memory is owned.
		v := h.Pointer.WithoutCasts().Var
		return isFromElsewhere(h.Pointer) || v != nil && slices.ContainsFunc(origins.valuesOf(v), isFromElsewhere)
	}
	if h.Kind != treewalk.NullDeref && h.Kind != treewalk.UninitPointer {
		return false
	}
	return isOptionalParameter(h) || !(&tracer{origins, map[*syntax.Variable]bool{}}).isNeverReal(h.Pointer)
}

// isFromElsewhere reports whether e is a member, a static variable or a parameter.
func isFromElsewhere(e *syntax.Expr) bool {
	e = e.WithoutCasts()
	return e.Field != nil || e.Kind == syntax.VariableRef && e.Var.Storage != syntax.Automatic
}

// isOptionalParameter reports whether the pointer is a parameter that is used under a condition, such as a count
// that goes with it, or after a call that was given it, whose result may say that it is null.
func isOptionalParameter(h treewalk.Hazard) bool {
	pointer := h.Pointer.WithoutCasts()
	if !semantics.IsParameter(pointer) {
		return false
	}
	v, use := pointer.Var, h.Pointer.Expanded
	return semantics.HasStmt(v.Function.Body, func(s *syntax.Stmt) bool {
		return s.Body != nil && s.Expr != nil && s.Expr.Kind != syntax.Constant && survey.Contains(s.Expanded, use) && !survey.Contains(s.Expr.Expanded, use)
	}) || semantics.HasExpr(v.Function.Body, func(e *syntax.Expr) bool {
		return e.Kind == syntax.Call && e.Type.Kind != syntax.VoidType && e.Expanded.End <= use.Start &&
			slices.ContainsFunc(e.Args, func(arg *syntax.Expr) bool { return arg.WithoutCasts().Var == v })
	})
}

// A tracer follows a pointer back through locals and parameters.
type tracer struct {
	*originFinder
	seen map[*syntax.Variable]bool
}

// isNeverReal reports whether e is a null, or a local that is given nothing else.
func (t *tracer) isNeverReal(e *syntax.Expr) bool {
	e = e.WithoutCasts()
	if e.Kind != syntax.VariableRef {
		return e.IsZero()
	}
	v := e.Var
	if v.Storage == syntax.Static || v.Addressed {
		return false
	}
	if t.seen[v] {
		return true
	}
	t.seen[v] = true
	values := t.valuesOf(v)
	if len(values) == 0 && slices.Contains(v.Function.Params, v) {
		// Every call of the function is in code that no run gets to.
		return false
	}
	return !slices.ContainsFunc(values, func(given *syntax.Expr) bool { return !t.isNeverReal(given) })
}
