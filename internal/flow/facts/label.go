package facts

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Label is the target's name and fields for a reader at stmt in the function
// scope, either of which may be nil. It is qualified only where the short name
// would be ambiguous: by its function (main:a) or its declaration (a@list.c:4).
func (t *Target) Label(scope *syntax.Function, stmt *syntax.Stmt) string {
	name, fields := t.Name, objects.JoinPath(t.Fields)
	if t.Kind == External && fields != "" {
		name = "(" + name + ")"
	}
	if t.catalog == nil {
		return name + fields
	}
	t.catalog.labelling.Lock()
	defer t.catalog.labelling.Unlock()
	switch {
	case !t.isAmbiguous(scope, stmt):
	case t.Function != "" && (scope == nil || scope.Name != t.Function):
		name = t.Function + ":" + name
	default:
		name = t.catalog.SiteName(name, t.Span)
	}
	return name + fields
}

func (t *Target) isAmbiguous(scope *syntax.Function, stmt *syntax.Stmt) bool {
	if t.Kind != Variable && t.Kind != External {
		return false
	}
	if t.Variable != nil {
		if seen := t.catalog.lookUp(t.Name, scope, stmt); seen != nil {
			return seen.Span != t.Span
		}
	} else if scope != nil && scope.Name == t.Function || t.Function == "" {
		return false
	}
	return slices.ContainsFunc(t.catalog.named[t.Name], func(other *Target) bool { return other.Span != t.Span })
}

// lookUp returns the variable that a name means at the end of stmt, or nil.
func (c *Catalog) lookUp(name string, scope *syntax.Function, stmt *syntax.Stmt) *syntax.Variable {
	if c.variables == nil {
		c.variables = map[declaredName][]*syntax.Variable{}
		for _, v := range c.program.Variables {
			key := declaredName{v.Function, v.Name}
			c.variables[key] = append(c.variables[key], v)
		}
	}
	if locals := c.variables[declaredName{scope, name}]; scope != nil && len(locals) > 0 {
		if stmt == nil || len(locals) == 1 && locals[0].Scope <= 1 {
			return locals[0]
		}
		if v := innermost(scope.Body, stmt, locals); v != nil || locals[0].Storage == syntax.Parameter {
			return cmp.Or(v, locals[0])
		}
	}
	globals := c.variables[declaredName{nil, name}]
	if i := slices.IndexFunc(globals, func(v *syntax.Variable) bool { return scope != nil && v.Unit == scope.Unit }); i >= 0 {
		return globals[i]
	}
	if i := slices.IndexFunc(globals, func(v *syntax.Variable) bool { return v.Exported || len(globals) == 1 && scope == nil }); i >= 0 {
		return globals[i]
	}
	return nil
}

type declaredName struct {
	function *syntax.Function
	name     string
}

// innermost returns the last of some variables to be declared on the way from outer to stmt.
func innermost(outer, stmt *syntax.Stmt, variables []*syntax.Variable) *syntax.Variable {
	var found *syntax.Variable
	syntax.Visitor{Stmt: func(s *syntax.Stmt) bool {
		for _, v := range s.Vars {
			if s.Expanded.Start <= stmt.Expanded.Start && slices.Contains(variables, v) {
				found = v
			}
		}
		return s.Expanded.Start <= stmt.Expanded.Start && stmt.Expanded.End <= s.Expanded.End
	}}.WalkStmt(outer)
	return found
}
