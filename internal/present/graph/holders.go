package graph

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// maxHolders bounds the objects from which one store is drawn, since each gets
// an edge to every target.
const maxHolders = 16

// NamedLocation returns the variable, or the part of one, that holds the
// pointer of a fact. It returns nil if the pointer is held anywhere else.
func NamedLocation(fact *treewalk.Fact) *treewalk.Target {
	if holders := dereferences(nil).holdersOf(fact); len(holders) == 1 {
		return holders[0]
	}
	return nil
}

// dereferences holds the facts of dereferences, by their site.
type dereferences map[*syntax.Expr]*treewalk.Fact

// holdersOf lists the locations that may hold the pointer of a fact, or none if it cannot.
func (d dereferences) holdersOf(fact *treewalk.Fact) []*treewalk.Target {
	switch {
	case fact.Variable != nil && fact.Variable.Type.IsAggregate():
		return nil
	case fact.Variable != nil:
		return []*treewalk.Target{variableTarget(fact.Variable)}
	case fact.Kind == treewalk.Assign:
		return d.locate(fact.Site.X)
	default:
		return d.locate(fact.Value.WithoutCasts())
	}
}

func (d dereferences) locate(e *syntax.Expr) []*treewalk.Target {
	switch {
	case e.Kind == syntax.VariableRef:
		return []*treewalk.Target{variableTarget(e.Var)}
	case e.Kind == syntax.Index && e.X.Kind == syntax.Decay:
		return d.locate(e.X.X)
	case e.Kind == syntax.Member:
		return members(d.locate(e.X), e.Field)
	case e.Kind == syntax.Arrow:
		return members(d.pointees(e), e.Field)
	case e.Kind == syntax.Deref, e.Kind == syntax.Index:
		return d.pointees(e)
	}
	return nil
}

func (d dereferences) pointees(site *syntax.Expr) []*treewalk.Target {
	fact := d[site]
	if fact == nil || len(fact.Targets) > maxHolders {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(fact.Targets), func(t *treewalk.Target) bool {
		return t.Kind == treewalk.Null || t.Kind == treewalk.Sentinel || t.Kind == treewalk.Uninitialized
	})
}

func members(of []*treewalk.Target, field *syntax.Field) []*treewalk.Target {
	if field.Name == "" {
		return of
	}
	inner := make([]*treewalk.Target, len(of))
	for i, outer := range of {
		member := *outer
		member.Fields = append(slices.Clone(outer.Fields), field.Name)
		inner[i] = &member
	}
	return inner
}

func variableTarget(v *syntax.Variable) *treewalk.Target {
	target := &treewalk.Target{Kind: treewalk.Variable, Name: v.Name, Scope: v.Scope, Span: v.Span, Variable: v}
	if v.Function != nil {
		target.Function = v.Function.Name
	}
	return target
}
