package verify

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// Check holds a result against the trace. The options are those of its analysis.
func (t *Trace) Check(result *treewalk.Result, options treewalk.Options) *Report {
	report := &Report{Sites: len(result.Facts) + len(result.Unreachable), Incomplete: t.full}
	// Only an analysis that began at main speaks of everything that a run does.
	fromMain := len(options.Entries) == 0 && len(t.program.Mains) > 0
	unforeseen := t.calledPastEntries(result, options.Entries)
	for i := range result.Facts {
		fact := &result.Facts[i]
		if unforeseen[fact.Function] {
			report.Unwatched++
			continue
		}
		c := claim{Trace: t, Fact: fact, anyCaller: !fromMain || !result.Reached(fact.Function)}
		seen := report.count(t, fact)
		if len(seen) > 0 && c.isVague() {
			report.Vague++
		}
		for _, r := range seen {
			if observation := c.contradiction(r); observation != "" {
				report.add(fact, describeClaim(fact), observation)
			}
		}
	}
	for i := range result.Unreachable {
		fact := &result.Unreachable[i]
		if seen := report.count(t, fact); len(seen) > 0 && fromMain {
			report.add(fact, "that no run gets here", "a run that did")
		}
	}
	for _, f := range t.program.Functions {
		if fromMain && t.entered[uint32(f.ID)] && !result.Reached(f) && libc.ForPointers(f) == nil {
			report.Contradictions = append(report.Contradictions, Contradiction{f.Span.Position(), f.Name, "that nothing calls it", "a call", ""})
		}
	}
	slices.SortFunc(report.Contradictions, compareContradictions)
	report.Contradictions = slices.Compact(report.Contradictions)
	return report
}

// calledPastEntries returns the functions that the run may have called without
// going through a named entry. Their facts speak only of the calls that do.
func (t *Trace) calledPastEntries(result *treewalk.Result, entries []string) map[*syntax.Function]bool {
	called := map[*syntax.Function]bool{}
	for grew := len(entries) > 0; grew; {
		grew = false
		for call := range result.AllCalls {
			outside := call.Caller != nil && t.entered[uint32(call.Caller.ID)] && (called[call.Caller] || !result.Reached(call.Caller))
			if outside && !called[call.Callee] && result.Reached(call.Callee) && !slices.Contains(entries, call.Callee.Name) {
				called[call.Callee], grew = true, true
			}
		}
	}
	return called
}

// count tallies a site and returns what was seen there.
func (r *Report) count(t *Trace, fact *treewalk.Fact) []*record {
	s := siteOf(fact)
	if !t.probed[s] {
		r.Unwatched++
	} else if len(t.seen[s]) > 0 {
		r.Reached++
	}
	return t.seen[s]
}

func (r *Report) add(fact *treewalk.Fact, claim, observation string) {
	c := Contradiction{Position: fact.Span.Position(), Expr: fact.Expr(), Claim: claim, Observation: observation}
	if fact.Value != nil && fact.Value.Type.IsPointer() && fact.Value.Type.Elem.IsAggregate() {
		c.Struct = fact.Value.Type.Elem.Spelling()
	}
	r.Contradictions = append(r.Contradictions, c)
}

func compareContradictions(a, b Contradiction) int {
	return cmp.Or(
		cmp.Compare(a.Position.Path, b.Position.Path),
		cmp.Compare(a.Position.Line, b.Position.Line),
		cmp.Compare(a.Position.Column, b.Position.Column),
		cmp.Compare(a.Expr, b.Expr),
		cmp.Compare(a.Claim, b.Claim),
		cmp.Compare(a.Observation, b.Observation),
	)
}
