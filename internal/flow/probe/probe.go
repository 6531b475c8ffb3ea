// Package probe answers a question about one statement each time that a walk gets there.
package probe

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/reasons"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Question asks about the state before one statement, in each copy of its function.
type Question struct {
	Sites    []Site
	Explains bool
	Snapshot bool
}

// A Site is the statement asked about, in one copy of its function.
type Site struct {
	Function  *syntax.Function
	Stmt      *syntax.Stmt
	Exprs     []*syntax.Expr
	Variables []*syntax.Variable // in scope, for a snapshot
}

// A Probe collects one walk's answers to a question.
type Probe struct {
	*machine.Machine
	Visits   []Visit
	Pointers ordered.Map[signatures.Location, dataflow.Set] // of a snapshot

	question *Question
	walker   Walker
	reasons  *reasons.Recorder
}

// A Walker evaluates expressions.
type Walker interface {
	ValueOf(e *syntax.Expr) dataflow.Set
}

// A Visit is one arrival at a site, in one calling context.
type Visit struct {
	Site    *Site
	Values  []dataflow.Set  // of the site's expressions
	Alias   facts.Qualifier // if there are two, and both have values
	Reasons reasons.Value
}

// New returns a probe for the walk that the recorder serves.
func New(q *Question, walker Walker, recorder *reasons.Recorder) *Probe {
	return &Probe{Machine: recorder.Machine, question: q, walker: walker, reasons: recorder}
}

// Probes lists the expressions for an engine to solve. The question may be nil.
func (q *Question) Probes() []solution.Probe {
	if q == nil {
		return nil
	}
	var probes []solution.Probe
	for _, site := range q.Sites {
		for _, e := range site.Exprs {
			probes = append(probes, solution.Probe{Function: site.Function, Before: site.Stmt, Expr: e})
		}
	}
	return probes
}

// Look answers the question if it is about s. It leaves no trace in the walk but what it
// reads, so that a summary does not serve a call that would give another answer.
func (p *Probe) Look(s *syntax.Stmt) {
	i := slices.IndexFunc(p.question.Sites, func(site Site) bool { return site.Stmt == s })
	if i < 0 || !p.State.Live {
		return
	}
	start, firstSource := p.State, p.reasons.Mark()
	p.Quiet = true
	v := Visit{Site: &p.question.Sites[i]}
	for _, e := range v.Site.Exprs {
		v.Values = append(v.Values, p.Bounded(e, p.walker.ValueOf(e)))
		p.State = start
	}
	if len(v.Values) == 2 {
		v.Alias = p.compare(v.Site.Exprs[0], v.Site.Exprs[1], v.Values[0], v.Values[1])
	}
	for i, value := range v.Values {
		v.Values[i] = p.ToRecord(value)
	}
	if p.question.Snapshot {
		p.snapshot(v.Site.Variables)
	}
	v.Reasons = p.reasons.Take(firstSource)
	p.Visits = append(p.Visits, v)
	p.State, p.Quiet = start, false
}

// LookUp answers the question from a flow-insensitive solution.
func (p *Probe) LookUp() {
	p.Env.IsLibrary = true
	for i := range p.question.Sites {
		v := Visit{Site: &p.question.Sites[i]}
		for _, e := range v.Site.Exprs {
			v.Values = append(v.Values, p.Pre.ValueOf(e))
		}
		if len(v.Values) == 2 {
			v.Alias = p.compare(v.Site.Exprs[0], v.Site.Exprs[1], v.Values[0], v.Values[1])
		}
		p.Visits = append(p.Visits, v)
	}
}

// compare says whether two pointers point to the same byte of an object. Null aliases nothing.
func (p *Probe) compare(left, right *syntax.Expr, x, y dataflow.Set) facts.Qualifier {
	if x == dataflow.Empty || y == dataflow.Empty {
		return ""
	}
	pointsSomewhere := func(s dataflow.Set) []signatures.Location {
		return p.Sets.Locations(p.Sets.Replace(p.NotNull(s), p.Traps, dataflow.Empty))
	}
	if !slices.ContainsFunc(pointsSomewhere(x), func(a signatures.Location) bool {
		return slices.ContainsFunc(pointsSomewhere(y), func(b signatures.Location) bool { return p.MayEqual(a, b) })
	}) {
		return facts.No
	}
	only := p.Sets.Locations(x)
	if x == y && len(only) == 1 && p.IsDefinite(x) && p.Space.Place(only[0]).IsExact() || p.AreCopies(left, right) {
		return facts.Must
	}
	return facts.May
}
