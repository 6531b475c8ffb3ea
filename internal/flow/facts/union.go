package facts

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
)

// Union returns what holds of a site that may be any of several, such as the
// expansions of a macro's argument. It is nil if there are none.
func Union(sets ...*PointsTo) *PointsTo {
	if len(sets) == 0 {
		return nil
	}
	if !slices.ContainsFunc(sets, func(p *PointsTo) bool { return p != sets[0] }) {
		return sets[0]
	}
	union := &PointsTo{Qualifier: Must}
	for i, p := range sets {
		if slices.Contains(sets[:i], p) {
			continue
		}
		union.Targets = append(union.Targets, p.Targets...)
		union.MayBeNull = union.MayBeNull || p.MayBeNull
		union.NearNull = union.NearNull || p.NearNull
		if p.Qualifier != Must || p.Targets[0] != union.Targets[0] {
			union.Qualifier = May
		}
	}
	slices.SortStableFunc(union.Targets, CompareTargets)
	union.Targets = slices.CompactFunc(union.Targets, func(a, b *Target) bool { return CompareTargets(a, b) == 0 })
	return union
}

// BySource returns the facts with those merged that a reader sees as one: the
// same expression at the same place.
func (r *Result) BySource() []Fact {
	var merged []Fact
	for rest := r.Facts; len(rest) > 0; {
		n := 1
		for n < len(rest) && CompareSpans(rest[n].Span, rest[0].Span) == 0 {
			n++
		}
		merged, rest = append(merged, mergeCopies(rest[:n])...), rest[n:]
	}
	return merged
}

func mergeCopies(facts []Fact) []Fact {
	if len(facts) == 1 {
		return facts
	}
	type spelling struct {
		kind FactKind
		expr string
	}
	var copies ordered.Map[spelling, []Fact]
	for _, fact := range facts {
		list := copies.At(spelling{fact.Kind, fact.Expr()})
		*list = append(*list, fact)
	}
	merged := make([]Fact, len(copies.Keys))
	for i, key := range copies.Keys {
		list := *copies.At(key)
		sets := make([]*PointsTo, len(list))
		for j, fact := range list {
			sets[j] = fact.PointsTo
		}
		merged[i] = list[0]
		merged[i].PointsTo = Union(sets...)
	}
	return merged
}
