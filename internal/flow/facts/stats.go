package facts

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Stats measure the precision of a Result.
type Stats struct {
	All     Precision
	Reached Precision // in the functions that an entry point calls
	// Assignments is All for the pointers that are stored. Its Dereferences counts them.
	Assignments Precision

	Functions  int // defined in the project
	OverBudget int // of those, the ones where a budget cost precision
}

// Precision counts dereferences. Must, May and Unknown add up to Dereferences.
type Precision struct {
	Dereferences       int
	Must, May, Unknown int // Unknown counts those that include it
	Targets            int // summed over all
	Sharp              int // those for which PointsTo.IsSharp
	Median             int // of PointsTo.Objects
}

// A tally is a Precision being counted.
type tally struct {
	Precision
	sizes []int
}

func (p *tally) total() Precision {
	if slices.Sort(p.sizes); len(p.sizes) > 0 {
		p.Median = p.sizes[len(p.sizes)/2]
	}
	return p.Precision
}

func (p *tally) add(to *PointsTo, objects int) {
	if p.sizes = append(p.sizes, objects); objects <= tuning.SharpSet && !to.Has(Unknown) {
		p.Sharp++
	}
	p.Dereferences++
	p.Targets += len(to.Targets)
	switch {
	case to.Targets[len(to.Targets)-1].Kind == Unknown:
		p.Unknown++
	case to.Qualifier == Must:
		p.Must++
	default:
		p.May++
	}
}

// Stats counts the dereferences of each expansion of a macro and each copy of a header's function.
func (r *Result) Stats() Stats {
	var all, reached, assignments tally
	sizes := map[*PointsTo]int{}
	for _, fact := range r.Facts {
		size, ok := sizes[fact.PointsTo]
		if !ok {
			size = fact.Objects()
			sizes[fact.PointsTo] = size
		}
		if fact.Kind != Deref {
			assignments.add(fact.PointsTo, size)
		} else if all.add(fact.PointsTo, size); r.Reached(fact.Function) {
			reached.add(fact.PointsTo, size)
		}
	}
	stats := Stats{All: all.total(), Reached: reached.total(), Assignments: assignments.total()}
	over, counted := map[syntax.Span]bool{}, map[syntax.Span]bool{}
	everywhere := false
	for _, loss := range r.Losses {
		if loss.Budget && loss.Function != nil {
			over[loss.Function.Span] = true
		}
		everywhere = everywhere || loss.Budget && loss.Function == nil
	}
	for _, f := range r.Program.Functions {
		if f.Body != nil && f.Span.InProject() && !counted[f.Span] {
			counted[f.Span] = true
			stats.Functions++
			if over[f.Span] || everywhere {
				stats.OverBudget++
			}
		}
	}
	return stats
}
