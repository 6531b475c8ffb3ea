package inclusion

import (
	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

type calls struct {
	active    map[*assign.Body]bool
	running   map[*syntax.Function]bool
	entering  []*assign.Body
	callees   map[*syntax.Expr][]*syntax.Function
	edgeSeen  map[callEdge]bool
	unseen    map[*syntax.Expr]bool // calls that run unknown code
	callbacks []*syntax.Function    // that unknown code may call
	threads   []*syntax.Function
	repeated  int
	unnamed   map[*assign.Body]assign.Node // the result of a wrapper for the calls that it is not repeated at

	// OnCall, if set, binds each call of a function in the solver's place.
	// Its op is nil when unknown code may make the call.
	OnCall func(op *assign.Op, f *syntax.Function)
}

type callEdge struct {
	site   *syntax.Expr
	callee *syntax.Function
}

func newCalls() calls {
	return calls{
		active:   map[*assign.Body]bool{},
		running:  map[*syntax.Function]bool{},
		callees:  map[*syntax.Expr][]*syntax.Function{},
		edgeSeen: map[callEdge]bool{},
		unnamed:  map[*assign.Body]assign.Node{},
		unseen:   map[*syntax.Expr]bool{},
	}
}

// enter sees to it that a body's operations are added.
func (s *Solver) enter(body *assign.Body) {
	if !s.active[body] {
		s.active[body], s.running[body.Func] = true, true
		s.entering = append(s.entering, body)
	}
}

func (s *Solver) activate() {
	for i := 0; i < len(s.entering); i++ {
		body := s.entering[i]
		for _, input := range body.Inputs() {
			s.find(input)
		}
		s.Add(body.Ops)
	}
	s.entering = s.entering[:0]
}

func (s *Solver) invoke(op *assign.Op) {
	if op.Call.Callee != nil {
		s.bind(op, op.Call.Callee)
	} else {
		s.watch(op.Call.Target, use{op: op})
	}
}

func (s *Solver) dispatch(targets *idset.Set, op *assign.Op) {
	s.steps += targets.Len()
	for l := range targets.All {
		o := s.space.Object(signatures.Location(l))
		switch s.space.Kind(o) {
		case signatures.Function:
			if f := s.names.FunctionOf(o); s.program.MayCall(op, f) {
				s.bind(op, f)
			}
		case signatures.Unknown:
			if op.Call.Checked && s.program.MayBeLoaded(op.Site.X.Type) {
				s.types.Reveal(op.Site.X.Type)
			}
			s.callOutside(op, signatures.UnknownLocation)
		case signatures.Number:
			s.callOutside(op, signatures.NumberLocation)
		case signatures.External:
			s.callOutside(op, s.caller)
		}
	}
}

// callOutside calls what is unknown, a plain number, or the memory of an entry's caller. The result is the same.
func (s *Solver) callOutside(op *assign.Op, callee signatures.Location) {
	s.runUnseen(op.Site, false)
	for i, arg := range op.Call.Args {
		switch {
		case callee == signatures.NumberLocation:
		case callee != signatures.UnknownLocation:
			s.link(arg, s.exposed)
		case op.Call.Checked:
			s.link(arg, s.receivers[s.program.ReachOf(op.Site.X.Type, op.Site, i)])
		default:
			s.link(arg, s.receivers[assign.KnownMembers])
		}
	}
	if callee == signatures.UnknownLocation && op.Call.Checked {
		s.passUnknown(op.Call.Result, op.Site.Type)
	} else {
		s.insert(op.Call.Result, callee)
	}
}

func (s *Solver) bind(op *assign.Op, f *syntax.Function) {
	if edge := (callEdge{op.Site, f}); !s.edgeSeen[edge] {
		s.edgeSeen[edge] = true
		s.callees[op.Site] = append(s.callees[op.Site], f)
		if op.Call.Concurrent {
			s.threads = append(s.threads, f)
		}
	}
	body := op.Call.Body
	if body == nil {
		body = s.program.Bodies[f.ID]
	}
	if op.Call.Expanded || body == nil {
		return
	}
	if s.OnCall != nil {
		s.OnCall(op, f)
		return
	}
	s.enter(body)
	for i, arg := range op.Call.Args {
		if op.Call.Checked && i < len(f.Params) && s.program.Mismatches(op, i, f.Params[i].Type) {
			s.filterInto(body.Input(i), arg, f.Params[i].Type)
		} else {
			s.link(arg, body.Input(i))
		}
	}
	switch depth := op.Call.Depth; {
	case body.IsDeclaration() && depth > 2*assign.MaxWrapperDepth:
		s.callOutside(op, signatures.UnknownLocation)
	case body.IsDeclaration(), body.Wrapper != nil && op.Call.Result != 0 && depth < assign.MaxWrapperDepth && s.repeated < maxRepeatedOps:
		s.repeated += len(body.Wrapper.Ops)
		s.Add(s.program.Unwrap(body, op))
	case op.Call.Result == 0:
	case s.program.IsPool(f) && op.Call.Callee == nil:
		s.Add([]assign.Op{{Kind: assign.Allocate, Dst: op.Call.Result, Src: body.Result, Contents: s.program.ContentsOf(f), Site: op.Site, Outer: op.Outer}})
	case body.Wrapper != nil:
		s.link(s.unnamedResult(body), op.Call.Result)
	default:
		s.link(body.Result, op.Call.Result)
	}
}

// unnamedResult repeats a wrapper once for all the calls that give its block no name of their own.
func (s *Solver) unnamedResult(body *assign.Body) assign.Node {
	if s.unnamed[body] == 0 {
		s.unnamed[body] = s.newNode()
		s.Add(s.program.Unwrap(body, &assign.Op{Call: &assign.Call{Args: body.Inputs(), Result: s.unnamed[body]}}))
	}
	return s.unnamed[body]
}
