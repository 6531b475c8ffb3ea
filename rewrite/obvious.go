package rewrite

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// This file decides which facts are not worth a comment.

// saysLittle reports whether a set leaves a reader no wiser: it may be anything,
// it names no object and is not plain null, or it is just some of the caller's memory.
func saysLittle(set *treewalk.PointsTo) bool {
	const mostOfCallers = 2
	objects, callers, blurred := 0, 0, false
	for _, target := range set.Targets {
		if isObject(target) {
			objects++
		}
		if isCallers(target) {
			callers++
			blurred = blurred || target.Name == callersMemory || strings.HasSuffix(target.Name, "...")
		}
	}
	isNull := len(set.Targets) == 1 && set.Has(treewalk.Null)
	return set.Has(treewalk.Unknown) || objects == 0 && !isNull || callers == objects && (callers > mostOfCallers || blurred)
}

// callersMemory is the name of what a caller's callback returns.
const callersMemory = "*caller"

func isObject(t *treewalk.Target) bool { return t.Kind.IsObject() }

// isCallers tells what an entry's caller provides from what the C library does, which has no place.
func isCallers(t *treewalk.Target) bool {
	return t.Kind == treewalk.External && (t.Span.InProject() || t.Name == callersMemory)
}

// storedValue returns the right side of a fact's assignment or initialiser, or the pointer that a step moves.
func storedValue(fact *treewalk.Fact) *syntax.Expr {
	switch {
	case fact.Site == nil:
		return fact.Value
	case isStep(fact.Site):
		return fact.Site.X
	}
	return fact.Site.Y
}

// isObvious reports whether a stored value names every object of its set.
func isObvious(value *syntax.Expr, set *treewalk.PointsTo) bool {
	var named mentions
	named.readValue(value)
	if !slices.ContainsFunc(set.Targets, isObject) {
		return named.null
	}
	return !slices.ContainsFunc(set.Targets, func(t *treewalk.Target) bool {
		return t.Kind != treewalk.Null && t.Kind != treewalk.Sentinel && !named.include(t)
	})
}

// isObviousUpdate is true of the members that a braced list sets, and those that a call such as memset clears.
func isObviousUpdate(update *treewalk.Update) bool {
	site := update.Site
	if callee := site.Callee(); callee != nil {
		return callee.System && !slices.ContainsFunc(update.Targets, isObject)
	}
	if site.Kind == syntax.Assign && site.Type.IsAggregate() {
		site = site.Y
	}
	return (site.Kind == syntax.InitList || site.Kind == syntax.CompoundLiteral) && isObvious(site, update.PointsTo)
}

// mentions are the objects that a reader sees in an expression.
type mentions struct {
	null, calls bool
	addressed   []string      // variables and functions
	used        []string      // the variables that it starts from, and the functions that it calls
	sites       []syntax.Span // of literals and calls
}

var firstName = regexp.MustCompile(`\w+`)

func (m *mentions) include(t *treewalk.Target) bool {
	switch {
	case t.Name == callersMemory: // as from an allocation hook
		return m.calls
	case t.Kind == treewalk.External: // *list->head and fopen() are only names for what those give
		return slices.Contains(m.used, firstName.FindString(t.Name))
	case t.Kind == treewalk.Function, t.Variable != nil && t.Variable.Name != "":
		return slices.Contains(m.addressed, t.Name)
	}
	return slices.Contains(m.sites, t.Span)
}

func (m *mentions) readValue(e *syntax.Expr) {
	switch e = e.WithoutCasts(); e.Kind {
	case syntax.Constant:
		m.null = true
	case syntax.Call:
		if m.calls, m.sites = true, append(m.sites, e.Span); e.Callee() != nil {
			m.used = append(m.used, e.Callee().Name)
		}
	case syntax.AddressOf, syntax.Decay:
		m.readPlace(e.X, true)
	case syntax.Binary, syntax.PreStep, syntax.PostStep:
		m.readValue(e.X)
	case syntax.Assign, syntax.Comma:
		m.readValue(e.Y)
	case syntax.Conditional:
		m.readValue(cmp.Or(e.Y, e.X))
		m.readValue(e.Z)
	case syntax.InitList:
		m.null = true
		for _, item := range e.Inits {
			m.readValue(item.Value)
		}
	default:
		m.readPlace(e, false)
	}
}

// readPlace reads an lvalue, whose address or content is the value.
func (m *mentions) readPlace(e *syntax.Expr, isAddress bool) {
	switch e.Kind {
	case syntax.StringLiteral:
		m.sites = append(m.sites, e.Span)
	case syntax.FunctionRef:
		m.addressed = append(m.addressed, e.Func.Name)
	case syntax.CompoundLiteral:
		m.sites = append(m.sites, e.Var.Span)
		m.readValue(e.Var.Init)
	case syntax.VariableRef:
		if m.used = append(m.used, e.Var.Name); isAddress {
			m.addressed = append(m.addressed, e.Var.Name)
		}
	case syntax.Member:
		m.readPlace(e.X, isAddress)
	case syntax.Index, syntax.Deref, syntax.Arrow:
		var pointer mentions
		pointer.readValue(e.X)
		if m.used = append(m.used, pointer.used...); isAddress {
			m.addressed, m.sites = append(m.addressed, pointer.addressed...), append(m.sites, pointer.sites...)
		}
	}
}
