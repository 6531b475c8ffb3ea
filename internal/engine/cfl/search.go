package cfl

import (
	"context"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/engine/inclusion"
	"github.com/ptsannotate/ptsannotate/internal/engine/unify"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A stack is the calls that a path has entered and must leave by. Nil allows any caller.
type stack struct {
	call   *assign.Op
	callee *syntax.Function
	outer  *stack
	depth  int
}

type state struct {
	node  assign.Node
	stack *stack
}

// A candidate is a store or a call whose pointer is being followed, to see whether it matters.
type candidate struct {
	*assign.Op
	stack   *stack
	pointer assign.Node
}

// A search walks back from the nodes that it is asked about. Each state that
// it comes to is a node of an inclusion solver, which keeps what is known of
// it and matches loads with the stores whose pointers turn out to alias.
type search struct {
	*graph
	filter bool
	fork   *assign.Program
	solver *inclusion.Solver

	nodes  map[state]assign.Node
	stacks map[stack]*stack
	calls  map[*assign.Op]state // by their copies
	work   []func()
	steps  int
	stuck  bool // it met something that only the whole program decides

	read    map[signatures.Object]bool
	tried   map[unify.Class]bool
	entered map[*assign.Op]bool
	// bound holds the calls through pointers that were found to reach each function.
	bound      map[*syntax.Function][]*assign.Op
	waiting    map[*syntax.Function][]state // inputs that any caller may set
	candidates []candidate
	outside    bool
}

func newSearch(g *graph, filter bool) *search {
	s := &search{
		graph: g, filter: filter, fork: g.program.Fork(),
		nodes: map[state]assign.Node{}, stacks: map[stack]*stack{}, calls: map[*assign.Op]state{},
		read: map[signatures.Object]bool{}, tried: map[unify.Class]bool{}, entered: map[*assign.Op]bool{},
		bound: map[*syntax.Function][]*assign.Op{}, waiting: map[*syntax.Function][]state{},
	}
	s.solver = inclusion.New(s.fork)
	s.solver.OnRead = func(o signatures.Object) { s.later(func() { s.findStores(o) }) }
	s.solver.OnCall = func(op *assign.Op, f *syntax.Function) { s.later(func() { s.bind(op, f) }) }
	return s
}

func (s *search) later(step func()) { s.work = append(s.work, step) }

// answer returns what the nodes hold. After it fails, the search is of no more use.
func (s *search) answer(ctx context.Context, nodes []assign.Node, budget int) (sets []*idset.Set, ok bool) {
	asked := make([]assign.Node, len(nodes))
	for i, n := range nodes {
		asked[i] = s.demand(n, nil)
	}
	for limit := s.steps + budget; len(s.work) > 0; s.matchCandidates() {
		for i := 0; i < len(s.work); i++ {
			if s.work[i](); s.stuck || s.steps > limit {
				return nil, false
			}
		}
		s.work = s.work[:0]
		if s.solver.Solve(ctx) != nil {
			return nil, false
		}
	}
	for _, n := range asked {
		sets = append(sets, s.solver.Set(n))
	}
	return sets, true
}

// demand returns the solver's node for n, and sees to it that it gets its values.
func (s *search) demand(n assign.Node, calls *stack) assign.Node {
	if l, constant := s.program.LocationOf(n); constant {
		return s.fork.Constant(l)
	}
	at := state{n, calls}
	if n != 0 && s.nodes[at] == 0 {
		s.steps++
		s.nodes[at] = s.fork.NewNode()
		s.later(func() { s.follow(at) })
	}
	return s.nodes[at]
}

func (s *search) follow(at state) {
	if in, ok := s.inputs[at.node]; ok {
		s.leave(at, in)
	}
	for i := s.first[at.node]; i != 0; i = s.defs[i].next {
		switch op := s.defs[i].op; {
		case op.Kind == assign.Invoke && op.Call.Callee != nil:
			s.returnFrom(op, op.Call.Callee, at.stack)
		case op.Kind == assign.Invoke:
			s.callThrough(op, at)
		case op.Kind == assign.Allocate && op.Site == nil:
			// The block is named after a call through a pointer, which the stores to it may not know.
			s.stuck = true
		default:
			s.add(op, at.stack)
		}
	}
}

func (s *search) add(op *assign.Op, calls *stack) {
	s.solver.Add([]assign.Op{op.Renamed(func(n assign.Node) assign.Node { return s.demand(n, calls) })})
}

func (s *search) link(from, to assign.Node) {
	s.solver.Add([]assign.Op{{Kind: assign.Copy, Dst: to, Src: from}})
}

// push enters a call. Past maxCalls, and in a recursion, the callee may be left by any call.
func (s *search) push(call *assign.Op, callee *syntax.Function, outer *stack) *stack {
	key := stack{call, callee, outer, 1}
	for open := outer; open != nil; open = open.outer {
		if key.depth++; open.callee == callee || key.depth > maxCalls {
			return nil
		}
	}
	if s.stacks[key] == nil {
		s.stacks[key] = &key
	}
	return s.stacks[key]
}

func (s *search) returnFrom(call *assign.Op, callee *syntax.Function, calls *stack) {
	if slices.Contains(s.unwrapped[call.Call], callee) {
		return
	}
	s.link(s.demand(s.bodyOf(callee).Result, s.push(call, callee, calls)), s.demand(call.Call.Result, calls))
}

// leave follows a parameter to the argument of the matching call, or of every call.
func (s *search) leave(at state, in input) {
	if at.stack != nil {
		s.pass(at.stack.call, at.stack.outer, at)
		return
	}
	f := in.body.Func
	for _, call := range s.callers[f] {
		s.pass(call.Op, nil, at)
	}
	if slices.Contains(s.program.Entries, f) {
		if l, ok := s.solver.Argument(f, in.index); ok {
			s.link(s.fork.Constant(l), s.nodes[at])
		}
		s.stuck = s.stuck || s.program.Open
	}
	if f.Addressed {
		s.waiting[f] = append(s.waiting[f], at)
		for _, call := range s.bound[f] {
			s.pass(call, nil, at)
		}
		s.findCalls(s.classOf(f), f)
	}
}

func (s *search) pass(call *assign.Op, calls *stack, to state) {
	in := s.inputs[to.node]
	for i, arg := range call.Call.Args {
		if in.body.Input(i) == to.node {
			s.link(s.demand(arg, calls), s.nodes[to])
		}
	}
}

// findCalls follows the pointer of each call that may reach f, a function of the class.
func (s *search) findCalls(class unify.Class, f *syntax.Function) {
	for _, call := range s.through[class] {
		if s.steps++; !s.entered[call.Op] && s.program.MayCall(call.Op, f) {
			s.entered[call.Op] = true
			s.callThrough(call.Op, state{})
		}
	}
	if class == s.classes.Outside() {
		s.findEscapes()
	}
}

// callThrough has the solver bind a call through a pointer, for the state of its result if that is wanted.
func (s *search) callThrough(op *assign.Op, result state) {
	copied := []assign.Op{*op}
	copied[0].Call = &assign.Call{Target: s.demand(op.Call.Target, result.stack), Result: s.nodes[result], Checked: op.Call.Checked}
	copied[0].Outer = op
	s.calls[&copied[0]] = result
	s.solver.Add(copied)
}

func (s *search) bind(copied *assign.Op, f *syntax.Function) {
	if copied == nil {
		s.stuck = true
		return
	}
	call := copied.Outer
	if result := s.calls[copied]; result.node != 0 {
		s.returnFrom(call, f, result.stack)
		return
	}
	s.bound[f] = append(s.bound[f], call)
	for _, at := range s.waiting[f] {
		s.pass(call, nil, at)
	}
}
