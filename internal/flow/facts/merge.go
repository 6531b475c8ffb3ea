package facts

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Merge restates the results for subsets of a program as one Result for the
// whole, in which each site has all the targets that it has in any of them. It
// takes from results[i] only the functions for which keep(i, f) holds.
func Merge(whole *syntax.Program, results []*Result, keep func(i int, f *syntax.Function) bool) *Result {
	m := &merger{catalog: NewCatalog(whole), unions: map[[2]*PointsTo]*PointsTo{}}
	merged := &Result{Program: whole, reached: make([]bool, len(whole.Functions))}
	originals := indexOriginals(whole)
	for i, result := range results {
		t := &translator{counterparts: originals.match(result.Program), merger: m, sets: map[*PointsTo]*PointsTo{}, targets: map[*Target]*Target{}}
		t.keep = func(f *syntax.Function) bool { return f == nil || keep(i, f) }
		t.add(result)
		for own, original := range t.functions {
			merged.reached[original.ID] = merged.reached[original.ID] || result.Reached(own)
		}
	}
	m.unreachable.Keys = slices.DeleteFunc(m.unreachable.Keys, func(site factSite) bool { return m.facts.Has(site) })
	merged.Facts, merged.Reads = listFacts(&m.facts), listFacts(&m.reads)
	merged.Arguments, merged.Unreachable = listFacts(&m.arguments), listFacts(&m.unreachable)
	merged.Updates, merged.Hazards = m.updates.Values(), m.hazards.Values()
	merged.Calls, merged.WideCalls, merged.Losses = m.calls.Keys, m.wideCalls, m.losses.Keys
	SortBySpan(merged.Updates, func(u *Update) syntax.Span { return u.Site.Span })
	SortBySpan(merged.Hazards, func(h *Hazard) syntax.Span { return h.Pointer.Span })
	SortBySpan(merged.Calls, func(e *CallEdge) syntax.Span { return e.Site.Span })
	SortBySpan(merged.Losses, func(l *Loss) syntax.Span { return l.Span })
	return merged
}

// A merger holds what the results so far say, in the whole program's terms.
type merger struct {
	catalog   *Catalog
	unions    map[[2]*PointsTo]*PointsTo
	wideCalls []WideCall

	facts, reads, arguments, unreachable ordered.Map[factSite, Fact]

	updates ordered.Map[updateSite, Update]
	hazards ordered.Map[hazardSite, Hazard]
	calls   ordered.Map[CallEdge, struct{}]
	losses  ordered.Map[Loss, struct{}]
}

type (
	factSite struct {
		kind        FactKind
		value, site *syntax.Expr
	}
	updateSite struct {
		site     *syntax.Expr
		location *Target
	}
	hazardSite struct {
		kind    HazardKind
		pointer *syntax.Expr
		target  *Target
	}
)

func listFacts(l *ordered.Map[factSite, Fact]) []Fact {
	facts := l.Values()
	SortBySpan(facts, func(f *Fact) syntax.Span { return f.Span })
	return facts
}

func (m *merger) union(a, b *PointsTo) *PointsTo {
	switch {
	case a == nil || len(a.Targets) == 0:
		return b
	case len(b.Targets) == 0:
		return a
	}
	pair := [2]*PointsTo{a, b}
	if m.unions[pair] == nil {
		m.unions[pair] = Union(a, b)
		m.unions[pair].Targets = m.catalog.MergeSameNamed(m.unions[pair].Targets)
	}
	return m.unions[pair]
}

// A translator adds one subset's result to a merger.
type translator struct {
	*counterparts
	*merger
	keep    func(*syntax.Function) bool
	sets    map[*PointsTo]*PointsTo
	targets map[*Target]*Target
}

func (t *translator) add(result *Result) {
	t.addFacts(&t.facts, result.Facts)
	t.addFacts(&t.reads, result.Reads)
	t.addFacts(&t.arguments, result.Arguments)
	t.addFacts(&t.unreachable, result.Unreachable)
	for _, u := range result.Updates {
		if t.keep(u.Function) {
			u.Stmt, u.Site, u.Function, u.Location = t.stmts.of(u.Stmt), t.exprs.of(u.Site), t.functions.of(u.Function), t.target(u.Location)
			known := t.updates.At(updateSite{u.Site, u.Location})
			u.PointsTo = t.union(known.PointsTo, t.set(u.PointsTo))
			*known = u
		}
	}
	for _, h := range result.Hazards {
		if t.keep(h.Function) {
			h.Function, h.Pointer, h.Target = t.functions.of(h.Function), t.exprs.of(h.Pointer), t.target(h.Target)
			known := t.hazards.At(hazardSite{h.Kind, h.Pointer, h.Target})
			h.Reach = max(known.Reach, min(h.Reach, InOneContext)) // each program is only one context
			*known = h
		}
	}
	for _, call := range result.Calls { // a library's callbacks are calls too, though it is open
		t.calls.At(CallEdge{t.functions.of(call.Caller), t.functions.of(call.Callee), t.exprs.of(call.Site)})
	}
	lists := map[CalleeList][]*syntax.Function{}
	for _, call := range result.WideCalls {
		list := ListOf(call.Callees)
		for _, callee := range call.Callees[len(lists[list]):] {
			lists[list] = append(lists[list], t.functions.of(callee))
		}
		t.wideCalls = append(t.wideCalls, WideCall{t.functions.of(call.Caller), t.exprs.of(call.Site), lists[list]})
	}
	for _, loss := range result.Losses {
		if t.keep(loss.Function) {
			loss.Function = t.functions.of(loss.Function)
			t.losses.At(loss)
		}
	}
}

func (t *translator) addFacts(to *ordered.Map[factSite, Fact], facts []Fact) {
	for _, f := range facts {
		if !t.keep(f.Function) {
			continue
		}
		f.Value, f.Site, f.Stmt = t.exprs.of(f.Value), t.exprs.of(f.Site), t.stmts.of(f.Stmt)
		f.Variable, f.Function = t.variables.of(f.Variable), t.functions.of(f.Function)
		known := to.At(factSite{f.Kind, f.Value, f.Site})
		f.PointsTo = t.union(known.PointsTo, t.set(f.PointsTo))
		*known = f
	}
}

func (t *translator) set(own *PointsTo) *PointsTo {
	if t.sets[own] == nil {
		set := *own
		set.Targets = make([]*Target, len(own.Targets))
		for i, target := range own.Targets {
			set.Targets[i] = t.target(target)
		}
		t.sets[own] = &set
	}
	return t.sets[own]
}

func (t *translator) target(own *Target) *Target {
	if own == nil || own.catalog == nil { // null and its like belong to no program
		return own
	}
	if t.targets[own] == nil {
		target := *own
		target.Variable, target.Func, target.Allocations = t.variables.of(own.Variable), t.functions.of(own.Func), nil
		for _, call := range own.Allocations {
			target.Allocations = append(target.Allocations, t.exprs.of(call))
		}
		t.targets[own] = t.catalog.Intern(&target)
	}
	return t.targets[own]
}
