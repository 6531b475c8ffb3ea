// Package cfl answers one question at a time, by the demand-driven search of
// Sridharan and Bodík, with the must-not-alias filter of Xu, Rountev and
// Sridharan.
//
// A value is followed backwards along paths on which calls and returns match,
// and on which each load matches a store through an aliased pointer. The filter
// is the paper's memory-alias relation without its context sensitivity. A
// search that runs out of budget is answered by solving the whole program.
package cfl

import (
	"cmp"
	"context"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/engine/inclusion"
	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Options steer the searches.
type Options struct {
	Steps    int // that one question may take; 0 means DefaultSteps
	NoFilter bool
}

// A Solution searches when it is asked. Later questions reuse what earlier ones found.
type Solution struct {
	inclusion.Answers
	ctx     context.Context
	options Options
	graph   *graph
	search  *search
	pool    *idset.Pool
	settled map[*syntax.Expr]solution.Set
	whole   *inclusion.Solution

	// Searched and Failed count the questions that ended within the budget, and past it.
	Searched, Failed int
}

// Solve prepares a program for questions, and answers the probes.
func Solve(ctx context.Context, program *assign.Program, options Options, probes ...solution.Probe) *Solution {
	s := &Solution{
		Answers: inclusion.NewAnswers(program.Names), ctx: ctx, options: options,
		graph: newGraph(program), pool: idset.NewPool(1), settled: map[*syntax.Expr]solution.Set{},
	}
	// Probes are compared with one another, so they need the same names for the same blocks.
	nodes := make([]assign.Node, len(probes))
	for i, probe := range probes {
		nodes[i] = program.Value(probe.Expr)
	}
	if len(probes) > 0 {
		for i, set := range s.ask(nodes) {
			s.settled[probes[i].Expr] = s.Number(set, probes[i].Expr.Type)
		}
	}
	return s
}

// Forget drops what earlier searches found.
func (s *Solution) Forget() { s.search, s.whole, s.Searched, s.Failed = nil, nil, 0, 0 }

// Steps is the work of the searches since the last one that failed.
func (s *Solution) Steps() int {
	if s.search == nil {
		return 0
	}
	return s.search.steps
}

// trySearch returns what some nodes hold, unless that takes the whole program.
func (s *Solution) trySearch(nodes []assign.Node) (sets []*idset.Set, ok bool) {
	if s.Failed >= maxFailures || s.Capped || s.graph.needsWhole || slices.ContainsFunc(nodes, s.isUnreached) {
		return nil, false
	}
	if s.search == nil {
		s.search = newSearch(s.graph, !s.options.NoFilter)
	}
	if sets, ok = s.search.answer(s.ctx, nodes, cmp.Or(s.options.Steps, DefaultSteps)); ok {
		s.Searched++
	} else {
		s.search = nil
		s.Failed++
	}
	return sets, ok
}

func (s *Solution) ask(nodes []assign.Node) []*idset.Set {
	if sets, ok := s.trySearch(nodes); ok {
		return sets
	}
	sets := make([]*idset.Set, len(nodes))
	// Solving fails only when the context is cancelled, which the caller sees for itself.
	if s.whole == nil {
		whole, err := inclusion.SolveReached(s.ctx, s.graph.program, false)
		if err != nil {
			return sets
		}
		s.whole, s.Capped = whole, whole.Capped
	}
	for i, n := range nodes {
		if _, constant := s.graph.program.LocationOf(n); n != 0 && !constant && !s.whole.Early.Knows(n) && s.whole.SolveRest(s.ctx) != nil {
			break
		}
		sets[i] = s.whole.Union(n)
	}
	return sets
}

func (s *Solution) isUnreached(n assign.Node) bool {
	_, constant := s.graph.program.LocationOf(n)
	_, isInput := s.graph.inputs[n]
	return n != 0 && !constant && !isInput && s.graph.first[n] == 0
}

// PointsTo implements solution.Solution.
func (s *Solution) PointsTo(e *syntax.Expr) solution.Set {
	if set, ok := s.settled[e]; ok {
		return set
	}
	return s.Number(s.ask([]assign.Node{s.graph.program.Value(e)})[0], e.Type)
}

// Holds implements solution.Solution.
func (s *Solution) Holds(v *syntax.Variable) solution.Set {
	var all *idset.Set
	for _, set := range s.ask(s.graph.program.Values(v)) {
		all = s.pool.Union(all, set)
	}
	return s.Number(all, v.Type)
}

// Callees implements solution.Solution from the filter alone, without a search.
func (s *Solution) Callees(call *syntax.Expr) []*syntax.Function {
	g := s.graph
	var callees []*syntax.Function
	if f := call.Callee(); f != nil && len(g.bySite[call]) == 0 {
		callees = append(callees, f)
	}
	for _, op := range g.bySite[call] {
		switch {
		case op.Kind == assign.Unseen:
			callees = append(callees, g.functions[g.classes.Outside()]...)
		case op.Call.Callee != nil:
			callees = append(callees, op.Call.Callee)
		default:
			for _, f := range g.functions[g.classes.Of(op.Call.Target)] {
				if g.program.MayCall(op, f) {
					callees = append(callees, f)
				}
			}
		}
	}
	slices.SortFunc(callees, func(a, b *syntax.Function) int { return int(a.ID - b.ID) })
	return slices.Compact(callees)
}

// Reached implements solution.Solution. It counts each function whose address reached code takes.
func (s *Solution) Reached(f *syntax.Function) bool { return s.graph.reached[f.ID] }
