package staged

import (
	"context"
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Plan is what is settled before any root is walked. Workers only read it.
type Plan struct {
	Base    dataflow.Table // that roots start from: the static variables, with what may change inherited
	Initial dataflow.Table // that main starts from

	ctx       context.Context
	lacksCode bool
	mains     []*syntax.Function // that start from Initial

	// By function:
	callees   [][]*syntax.Function // that have a body, each once, but for those of wide calls
	callSites []int
	reached   []bool
	pools     []bool
	cheap     []bool
	cycles    [][]*syntax.Function // the small recursion that it is part of
	guesses   []Outcome
}

// Options steer a staged walk.
type Options struct {
	// MainsRun is false if entry points are named in place of main.
	MainsRun bool
}

func newPlan(ctx context.Context, m *Worker, options Options) *Plan {
	count := len(m.Program.Functions)
	p := &Plan{
		ctx: ctx, lacksCode: m.LacksCode, callees: make([][]*syntax.Function, count), callSites: make([]int, count),
		reached: make([]bool, count), pools: make([]bool, count), cheap: make([]bool, count), cycles: make([][]*syntax.Function, count),
	}
	m.follow(p)
	p.findCalls(m)
	for _, f := range m.Program.Functions {
		p.reached[f.ID], p.pools[f.ID] = m.Pre.Reached(f), m.Pre.Effects.IsPool(f)
	}
	for _, main := range m.Program.Mains {
		if options.MainsRun && p.callSites[main.ID] == 0 {
			p.mains = append(p.mains, main)
		}
	}
	for _, functions := range m.Pre.Cycles {
		size := 0
		for _, f := range functions {
			size += m.ByFunction[f.ID].Size
		}
		for i := 0; i < len(functions) && size <= tuning.SmallCycle; i++ {
			p.cycles[functions[i].ID] = functions
		}
	}
	p.findCheap(m)
	p.guesses = guessOutcomes(m.Outlines, m.Program)
	p.loadStatics(m)
	return p
}

func (p *Plan) findCalls(m *Worker) {
	const manyCalls = 2 // nothing asks whether a function has more
	lastCaller, seen := make([]*syntax.Function, len(p.callees)), map[facts.CalleeList]int{}
	for _, o := range m.All() {
		for _, call := range o.Calls {
			callees := m.Pre.Callees(call)
			if len(callees) > tuning.WideCall {
				if seen[facts.ListOf(callees)]++; seen[facts.ListOf(callees)] > manyCalls {
					continue
				}
			}
			for _, callee := range callees {
				p.callSites[callee.ID]++
				if f := o.Function; f != nil && callee.Body != nil && len(callees) <= tuning.WideCall && lastCaller[callee.ID] != f {
					lastCaller[callee.ID], p.callees[f.ID] = f, append(p.callees[f.ID], callee)
				}
			}
		}
	}
}

func (p *Plan) loadStatics(m *Worker) {
	m.walker.LoadStatics()
	p.Initial = m.State.Table
	for _, v := range m.Program.Variables {
		if v.Storage != syntax.Static || len(v.Candidates) > 0 || v.Defined && objects.IsConst(v.Type) {
			continue
		}
		o := m.Names.Variable(v)
		if m.Pre.Effects.EverWritten(o) || !v.Defined {
			m.Memory().Create(o, m.Inherited)
		}
		if !v.Defined || m.Space.Size(o) < m.Word || len(m.RunAutomatically) > 0 || v.ThreadLocal {
			dataflow.Memory{Domain: m.Sets, Table: &p.Initial, Footprint: &m.Untracked}.Create(o, m.Inherited)
		}
	}
	p.Base, m.base = m.State.Table, m.State.Table
}

// StartsProgram reports whether f is a main that finds the static variables as they were initialised.
func (p *Plan) StartsProgram(f *syntax.Function) bool { return slices.Contains(p.mains, f) }

// IsCheap reports whether calls of f may be walked in context.
func (p *Plan) IsCheap(f *syntax.Function) bool { return p.cheap[f.ID] }

// CycleOf lists the functions of the recursion that f is part of, if that is small enough to solve in context.
func (p *Plan) CycleOf(f *syntax.Function) []*syntax.Function { return p.cycles[f.ID] }

// isReal is false of a function that nothing calls, whose made-up arguments must not blur the facts of other code.
func (p *Plan) isReal(f *syntax.Function) bool { return p.reached[f.ID] || p.lacksCode }

// mayDemand reports whether the calls under a root may add to the facts of a callee.
func (p *Plan) mayDemand(root, callee *syntax.Function) bool {
	return p.isReal(root) || !p.reached[callee.ID]
}

// outermost returns the functions of a list that no earlier one leads to through others of the list.
func (p *Plan) outermost(functions []*syntax.Function) (outer []*syntax.Function) {
	left := map[*syntax.Function]bool{}
	for _, f := range functions {
		left[f] = true
	}
	for _, f := range functions {
		if !left[f] {
			continue
		}
		outer = append(outer, f)
		for pending := []*syntax.Function{f}; len(pending) > 0; pending = pending[1:] {
			if next := pending[0]; left[next] {
				left[next], pending = false, append(pending, p.callees[next.ID]...)
			}
		}
	}
	return outer
}
