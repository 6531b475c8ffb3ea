package treewalk

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/naming"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// result gathers what the walkers observed, in source order.
func (a *analysis) result() *Result {
	r := facts.NewResult(a.program, a.reached)
	r.Losses = a.allLosses()
	a.makeRoom(r)
	c := facts.NewCatalog(a.program)
	for _, w := range a.walkers() {
		d := naming.New(w.log, c)
		isOwn := func(f *syntax.Function) bool { return a.walkerFor(f) == w }
		for _, o := range a.outlines.All() {
			if isOwn(o.Function) && !a.options.NoFacts {
				d.AddFacts(r, o.Sites)
			}
		}
		if !a.options.NoFacts {
			d.AddUpdates(r, isOwn)
		}
		r.Hazards = append(r.Hazards, w.hazards.List(isOwn, d.Target)...)
		for _, edge := range w.log.Calls.Keys {
			if isOwn(edge.Caller) {
				r.Calls = append(r.Calls, edge)
			}
		}
	}
	for _, list := range [][]Fact{r.Facts, r.Reads, r.Arguments, r.Unreachable} {
		facts.SortBySpan(list, func(f *Fact) syntax.Span { return f.Span })
	}
	facts.SortBySpan(r.Updates, func(u *Update) syntax.Span { return u.Site.Span })
	facts.SortBySpan(r.Hazards, func(h *Hazard) syntax.Span { return h.Pointer.Span })
	facts.SortBySpan(r.Calls, func(e *CallEdge) syntax.Span { return e.Site.Span })
	a.spellOutCalls(r)
	return r
}

// makeRoom spares the longest lists of a result their growing.
func (a *analysis) makeRoom(r *Result) {
	if a.options.NoFacts {
		return
	}
	sites, reads := 0, 0
	for _, o := range a.outlines.All() {
		for i := range o.Sites {
			if sites++; o.Sites[i].Kind == facts.Read && o.Sites[i].Use != facts.Argument {
				reads++
			}
		}
	}
	r.Facts, r.Reads = slices.Grow(r.Facts, sites-reads), slices.Grow(r.Reads, reads)
}

// spellOutCalls replaces the edges that stand for all of a site's callees.
func (a *analysis) spellOutCalls(r *Result) {
	all, count := map[*syntax.Expr][]*syntax.Function{}, len(r.Calls)
	for _, edge := range r.Calls {
		if edge.Callee != nil {
			continue
		}
		if callees := a.rest.Pre.Callees(edge.Site); len(callees) > tuning.WideCall {
			r.WideCalls = append(r.WideCalls, WideCall{Caller: edge.Caller, Site: edge.Site, Callees: callees})
		} else {
			all[edge.Site], count = callees, count+len(callees)
		}
	}
	spelled := make([]CallEdge, 0, count)
	for _, edge := range r.Calls {
		if edge.Callee == nil {
			for _, edge.Callee = range all[edge.Site] {
				spelled = append(spelled, edge)
			}
		} else if !slices.Contains(all[edge.Site], edge.Callee) {
			spelled = append(spelled, edge)
		}
	}
	r.Calls = spelled
}

func (a *analysis) walkers() []*walker { return slices.Compact([]*walker{a.first, a.rest}) }

func (a *analysis) allLosses() []Loss {
	var losses []Loss
	for _, w := range a.walkers() {
		for _, loss := range w.log.Losses.Keys {
			if fact := loss.Fact(); a.walkerFor(loss.Function) == w && fact.Span.InProject() {
				losses = append(losses, fact)
			}
		}
	}
	facts.SortBySpan(losses, func(l *Loss) syntax.Span { return l.Span })
	// Each unit has its own copy of a header's functions.
	return slices.CompactFunc(slices.Concat(a.losses, losses), func(a, b Loss) bool { return a.Span == b.Span && a.Reason == b.Reason })
}
