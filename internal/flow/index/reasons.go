package index

import (
	"cmp"
	"context"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// The search takes the cheapest way from a pointer back to a target's origin.
// Memory is not followed in order, so the costs say which store to believe.
const (
	directCost       = 1 // a step whose order is known, or the last store before the load
	otherStoreCost   = 3 // a store in another function, or an earlier one in this
	libraryStoreCost = 8 // a store whose value the library makes up
	initialCost      = 9 // what memory holds before any store
	laterStoreCost   = 12
)

// Reasons returns the steps of one way by which a target gets into a pointer,
// origin first. Locals are followed in order, and memory through any store of the
// target that may overlap the load. If ctx ends during a long search, or no way is found, the
// one step is the target's origin, and there is none if it has no place in the source.
func (x *Index) Reasons(ctx context.Context, pointer *Pointer, target *facts.Target) []facts.Step {
	s := &reasonSearch{
		Index: x, target: target, done: ctx.Done(), names: x.objects.setOf([]*facts.Target{target}, func(*facts.Target) bool { return true }), stores: map[string][]*memoryStore{},
		seen: map[flowNode]bool{}, loaded: map[memoryPart]bool{}, entered: map[*syntax.Expr]int{},
	}
	var start *flowPath
	if pointer.Kind == facts.Assign {
		start = start.then(directCost, pointer.Span, "assigned to "+pointer.Expr())
	}
	for _, value := range pointer.values {
		s.follow(flowNode{expr: value}, start)
	}
	if steps := s.cheapest().steps(); len(steps) > 0 {
		return steps
	}
	return start.then(0, target.Span, "comes from here").steps()
}

func (s *reasonSearch) inTime() bool {
	if s.work++; s.work <= tuning.LeastReasonWork {
		return true
	}
	select {
	case <-s.done:
		return false
	default:
		return true
	}
}

// cheapest returns nil if it finds no way from the origin.
func (s *reasonSearch) cheapest() *flowPath {
	for cost := 0; cost < len(s.queue) && s.inTime(); cost++ {
		for i := 0; i < len(s.queue[cost]) && s.inTime(); i++ {
			next := s.queue[cost][i]
			if next.node == (flowNode{}) {
				return next.path
			}
			if !s.seen[next.node] {
				s.seen[next.node] = true
				s.expand(next.node, next.path)
			}
		}
	}
	return nil
}

// A flowNode is the value of an expression, or the contents of some memory. The zero value is the origin.
type flowNode struct {
	expr *syntax.Expr
	part memoryPart // with an aggregate expr, only the member that holds the pointer
	call *callChain // that the search is inside
}

type callChain struct {
	site  *syntax.Expr
	outer *callChain
}

// A flowPath is the steps from some point to the pointer asked about. Nil has none.
type flowPath struct {
	facts.Step
	subject *syntax.Expr // if set, its text ends the message; few paths are ever put into words
	cost    int
	later   *flowPath
}

func (p *flowPath) total() int {
	if p == nil {
		return 0
	}
	return p.cost
}

// then goes one step further back.
func (p *flowPath) then(cost int, span syntax.Span, message string) *flowPath {
	return &flowPath{Step: facts.Step{Span: span, Message: message}, cost: p.total() + cost, later: p}
}

func (p *flowPath) steps() []facts.Step {
	var steps []facts.Step
	for ; p != nil; p = p.later {
		step := p.Step
		if p.subject != nil {
			step.Message += p.subject.Source()
		}
		if step.Span.InProject() {
			steps = append(steps, step)
		}
	}
	return slices.Compact(steps)
}

type queuedFlow struct {
	node flowNode
	path *flowPath
}

type reasonSearch struct {
	*Index
	target  *facts.Target
	names   objectSet // the target's
	done    <-chan struct{}
	work    int
	seen    map[flowNode]bool
	loaded  map[memoryPart]bool
	entered map[*syntax.Expr]int      // how often the search went into each call
	queue   [][]queuedFlow            // by cost
	stores  map[string][]*memoryStore // those of storesByMember that may store the target
}

func (s *reasonSearch) push(node flowNode, path *flowPath) {
	for len(s.queue) <= path.total() {
		s.queue = append(s.queue, nil)
	}
	s.queue[path.total()] = append(s.queue[path.total()], queuedFlow{node, path})
}

func (s *reasonSearch) origin(path *flowPath) { s.push(flowNode{}, path) }

func (s *reasonSearch) follow(node flowNode, path *flowPath) {
	if s.mayCarry(node.expr) {
		s.push(node, path)
	}
}

// mayCarry reports whether the value of e may hold the target. Only pointers have facts to tell by.
func (s *reasonSearch) mayCarry(e *syntax.Expr) bool {
	switch {
	case e == nil:
		return false
	case !e.Type.IsPointer():
		return e.Type.IsAggregate() || holdsData(s.target) && s.mayBeAddress(e.Type) && e.Kind != syntax.Constant
	}
	set := s.valueOf(e)
	if set == nil {
		// Facts do not cover the items of a static table, nor system headers.
		e = e.WithoutCasts()
		return e.Kind == syntax.AddressOf || e.Kind == syntax.Decay || e.IsZero() && s.target.Kind == facts.Null || !e.Span.InProject()
	}
	return s.names.hasAny(set)
}

func (s *reasonSearch) expand(node flowNode, path *flowPath) {
	e := node.expr
	if e == nil {
		s.load(node.part, nil, path)
		return
	}
	into := func(operands ...*syntax.Expr) {
		for _, operand := range operands {
			s.follow(flowNode{operand, node.part, node.call}, path)
		}
	}
	switch e.Kind {
	case syntax.Cast:
		if e.IsZero() && s.target.Kind == facts.Null {
			s.origin(path)
		} else if !e.X.Type.IsPointer() && (s.target.Kind == facts.Unknown || s.target.Kind == facts.Sentinel) {
			s.origin(path.then(directCost, e.Span, "made from an integer"))
		}
		into(e.X)
	case syntax.Unary, syntax.Binary:
		into(e.X, e.Y)
	case syntax.PreStep, syntax.PostStep: // the operand has no fact of its own
		s.push(flowNode{expr: e.X, call: node.call}, path)
	case syntax.Comma:
		into(e.Y)
	case syntax.Conditional:
		into(cmp.Or(e.Y, e.X), e.Z)
	case syntax.Assign:
		if into(e.Y); e.Op != syntax.NoOp {
			s.push(flowNode{expr: e.X, call: node.call}, path)
		}
	case syntax.StatementExpr:
		if list := e.Body.List; len(list) > 0 {
			into(list[len(list)-1].Expr)
		}
	case syntax.InitList:
		s.items(node, path)
	case syntax.AddressOf, syntax.Decay:
		if site := semantics.DereferenceIn(e.X); site != nil {
			into(site.X)
		} else if s.isTarget(e.X) {
			s.origin(path)
		}
	case syntax.Call:
		s.result(node, path)
	case syntax.VaArg:
		s.variableArguments(node, path)
	case syntax.VariableRef, syntax.CompoundLiteral, syntax.Deref, syntax.Index, syntax.Member, syntax.Arrow:
		s.read(node, path)
	default:
	}
}

// isTarget reports whether an lvalue that goes through no pointer lies in the target.
func (s *reasonSearch) isTarget(e *syntax.Expr) bool {
	for e.Kind == syntax.Member {
		e = e.X
	}
	t := s.target
	return e.Var != nil && s.names.hasVariable(e.Var) || e.Func != nil && t.Func != nil && e.Func.Span == t.Func.Span ||
		e.Kind == syntax.StringLiteral && t.Kind == facts.String && e.Span == t.Span
}

func (s *reasonSearch) items(node flowNode, path *flowPath) {
	for _, item := range node.expr.Inits {
		if s.mayCarry(item.Value) {
			s.push(flowNode{item.Value, node.part, node.call}, path.then(0, item.Value.Span, "in an initialiser"))
		}
	}
	if s.target.Kind == facts.Null {
		s.origin(path.then(initialCost, node.expr.Span, "zero, as the initialiser leaves it out"))
	}
}

func (s *reasonSearch) read(node flowNode, path *flowPath) {
	e := node.expr
	if e.Kind == syntax.Member && e.X.Kind == syntax.Call {
		s.follow(flowNode{e.X, memoryPart{member: e.Field.Name}, node.call}, path)
		return
	}
	if e.Kind != syntax.VariableRef || !outline.IsRegister(e.Var) {
		part := s.partOf(e)
		if e.Type.IsAggregate() {
			part.member = node.part.member
		}
		s.load(part, e, path)
		return
	}
	v := e.Var
	for _, d := range s.definitionsOf(e) {
		switch {
		case d.site != nil && (d.site.Kind != syntax.Assign || d.site.Op != syntax.NoOp):
			s.push(flowNode{expr: d.site, call: node.call}, path)
		case d.site != nil:
			s.follow(flowNode{expr: d.site, call: node.call}, path.then(directCost, d.site.Span, "assigned to "+v.Name))
		case v.Storage == syntax.Parameter:
			s.parameter(v, node, path)
		case v.Init != nil:
			s.follow(flowNode{expr: v.Init, call: node.call}, path.then(directCost, v.Span, "assigned to "+v.Name))
		case s.target.Kind == facts.Uninitialized:
			s.origin(path.then(directCost, v.Span, v.Name+" is declared without a value"))
		}
	}
}
