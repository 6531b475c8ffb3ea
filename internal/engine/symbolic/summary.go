package symbolic

import (
	"context"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/support/scc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Summary is the part of a function that is repeated at each call, so that
// what one caller passes never reaches another.
type Summary struct {
	*assign.Body
	// Shared is the rest. It runs once for all callers, and answers for the function's own sites.
	Shared *assign.Body
	// Whole is false if effects were left to Shared for want of room.
	Whole bool

	leaks uint64 // the inputs that Shared may write through or hand on
	span  int32  // the greatest Time
}

// A Plan says how to summarise a program, callees first.
type Plan struct {
	Options
	// Globals puts what is done to static variables in summaries too, and not only what depends on arguments.
	Globals bool
	// Unshared puts every term in summaries, even one that is the same for all callers.
	Unshared bool
	// Skip, if set, names functions that need no summary.
	Skip func(*syntax.Function) bool
	// Visit, if set, is shown each function. The summary is nil for one that has none.
	Visit func(*Graph, *Summary)
}

type summariser struct {
	Plan
	program   *assign.Program
	summaries []*Summary
	byShared  map[*assign.Body]*Summary
}

// Summarise replaces the bodies of a program, so that each direct call outside
// a recursion has its own copy of the callee's summary.
func Summarise(ctx context.Context, program *assign.Program, plan Plan) error {
	s := &summariser{plan, program, make([]*Summary, len(program.Bodies)), map[*assign.Body]*Summary{}}
	s.Keeps = func(call *assign.Call, i int) bool {
		summary := s.byShared[call.Body]
		return summary != nil && summary.leaks&inputBit(min(i, len(summary.Params))) == 0
	}
	program.Parts = make([][]assign.Node, program.Len())
	var roots []int32
	for id, body := range program.Bodies {
		if body != nil && !body.IsDeclaration() {
			roots = append(roots, int32(id))
		}
	}
	scc.Visit(len(program.Bodies), roots, s.callees, func(cycle []int32) {
		made := make([]*Summary, len(cycle))
		for i, id := range cycle {
			if ctx.Err() == nil {
				made[i] = s.summarise(program.Bodies[id])
			}
		}
		for i, id := range cycle {
			s.summaries[id] = made[i]
		}
	})
	return ctx.Err()
}

func (s *summariser) callees(id int32) (callees []int32) {
	for _, op := range s.program.Bodies[id].Ops {
		if call := op.Call; call != nil && call.Callee != nil && !call.Expanded {
			callees = append(callees, call.Callee.ID)
		}
	}
	return callees
}

func (s *summariser) summarise(body *assign.Body) *Summary {
	g := Resolve(s.program, body, s.instantiate(body.Ops), s.Options)
	var summary *Summary
	// A wrapper is already repeated at each call, with a name for its block.
	if body.Wrapper != nil || s.Skip != nil && s.Skip(body.Func) {
		s.program.Bodies[body.Func.ID] = g.Compact(slices.Concat(g.Effects, g.Private), s.program.Parts)
	} else {
		summary = s.split(g)
		s.byShared[summary.Shared] = summary
		s.program.Bodies[body.Func.ID] = s.stub(summary)
	}
	if s.Visit != nil {
		s.Visit(g, summary)
	}
	return summary
}

// split parts a function into its summary and the rest.
func (s *summariser) split(g *Graph) *Summary {
	varies := func(v *Value) bool { return v.inputs != 0 || s.Globals && v.fetched || s.Unshared }
	summary := &Summary{Body: &assign.Body{Func: g.Body.Func, Params: g.Body.Params, Rest: g.Body.Rest}, Whole: true}
	e := g.emitter(varies)
	if summary.Result = e.define(g.Result); len(e.ops) > maxSummary {
		e, summary.Result, summary.Whole = g.emitter(varies), g.Body.Result, false
		summary.leaks = g.Values[g.Result].inputs
	}
	shared := slices.Clone(g.Private)
	for _, op := range g.Effects {
		if (op.Kind == assign.Store || op.Kind == assign.Block) && (g.Values[op.Dst].inputs != 0 || s.Globals && g.Local(op.Dst) == nil) {
			if len(e.ops) < maxSummary {
				e.emit(op)
				continue
			}
			summary.Whole = false
		}
		shared = append(shared, op)
		summary.leaks |= s.leaksOf(g, &op)
	}
	summary.Ops = e.ops
	summary.span = rank(summary.Ops)
	summary.Shared = g.Compact(shared, s.program.Parts)
	for i := range summary.Shared.Ops {
		summary.Shared.Ops[i].Time = 0
	}
	return summary
}

func (s *summariser) leaksOf(g *Graph, op *assign.Op) (inputs uint64) {
	if op.Kind == assign.Invoke && op.Call.Body != nil {
		for i, arg := range op.Call.Args {
			if !s.Keeps(op.Call, i) {
				inputs |= g.Values[arg].inputs
			}
		}
		return inputs
	}
	for t := range op.Uses {
		inputs |= g.Values[t].inputs
	}
	return inputs
}

// stub is what runs for the calls that have no copy of their own: recursive and indirect ones.
func (s *summariser) stub(summary *Summary) *assign.Body {
	stub := &assign.Body{Func: summary.Func, Rest: s.program.NewNode(), Result: s.program.NewNode()}
	for range summary.Params {
		stub.Params = append(stub.Params, s.program.NewNode())
	}
	call := assign.Op{Kind: assign.Invoke, Call: &assign.Call{Callee: summary.Func, Args: stub.Inputs(), Result: stub.Result}}
	stub.Ops = s.apply(summary, call)
	for i := range stub.Ops {
		stub.Ops[i].Time = 0
	}
	return stub
}

// apply returns a copy of a summary for one call, and the call of its shared part.
func (s *summariser) apply(summary *Summary, op assign.Op) []assign.Op {
	ops := s.program.Repeat(summary.Body, op.Call)
	op.Call = &assign.Call{Callee: op.Call.Callee, Body: summary.Shared, Args: op.Call.Args, Repeats: true}
	return append(ops, op)
}
