package assign

import (
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Repeat returns a copy of a template's operations for one call, with the
// arguments and the result bound. Nodes that the template does not define are shared.
func (p *Program) Repeat(template *Body, call *Call) []Op {
	copies := make(map[Node]Node, len(template.Ops))
	own := func(n Node) {
		if n != 0 && copies[n] == 0 {
			copies[n] = p.NewNode()
		}
	}
	for _, input := range template.Inputs() {
		own(input)
	}
	for i := range template.Ops {
		own(template.Ops[i].Defines())
	}
	rename := func(n Node) Node {
		if twin := copies[n]; twin != 0 {
			return twin
		}
		return n
	}
	ops := make([]Op, 0, len(call.Args)+len(template.Ops)+1)
	for i, arg := range call.Args {
		if arg != 0 {
			ops = append(ops, Op{Kind: Copy, Dst: rename(template.Input(i)), Src: arg})
		}
	}
	for _, op := range template.Ops {
		ops = append(ops, op.Renamed(rename))
	}
	if call.Result != 0 && template.Result != 0 {
		ops = append(ops, Op{Kind: Copy, Dst: call.Result, Src: rename(template.Result)})
	}
	return ops
}

// Unwrap repeats the Wrapper of body for the call op. The block that it
// returns is named after the outermost call that returns it in turn.
func (p *Program) Unwrap(body *Body, call *Op) []Op {
	ops := p.Repeat(body.Wrapper, call.Call)
	for i := range ops {
		op := &ops[i]
		op.Time = 0
		if op.Site == nil && body.IsDeclaration() {
			op.Site, op.Returned = call.Site, op.Kind == Allocate && !op.OnStack
		}
		if op.Call != nil && op.Call.Callee == nil {
			op.Call.Depth = call.Call.Depth + 1
		} else if op.Call != nil {
			op.Call.Depth = call.Call.Depth
		}
		if op.Returned {
			op.Outer = call
		}
	}
	return ops
}

// An Allocation is what names a block and gives it its type.
type Allocation struct {
	Sites    []*syntax.Expr // the call that allocates, then those of the wrappers around it
	OnStack  bool
	StandsIn bool // for the blocks of a wrapper's callers
}

// AllocationOf describes an Allocate. It has no sites if the block is unknown.
func (p *Program) AllocationOf(op *Op) Allocation {
	if op.Site == nil {
		return Allocation{}
	}
	a := Allocation{Sites: []*syntax.Expr{op.Site}, OnStack: op.OnStack}
	if !op.OnStack {
		for ; op.Outer != nil && op.Outer.Site != nil; op = op.Outer {
			a.Sites = append(a.Sites, op.Outer.Site)
		}
		a.StandsIn = op.Outer == nil && p.wrapped[op.Site]
	}
	return a
}

// Allocate returns the start of a block, and gives it its type.
func (p *Program) Allocate(a Allocation) signatures.Location {
	if len(a.Sites) == 0 {
		return signatures.UnknownLocation
	}
	var block signatures.Object
	chain := make([]typing.Use, len(a.Sites))
	for i, site := range a.Sites {
		switch chain[i] = p.UseOf(site); {
		case a.OnStack:
			block = p.Names.Stack(site)
		case i == 0:
			block = p.Names.Heap(site)
		default:
			block = p.Names.Wrap(site, block)
		}
	}
	p.Types.Allocate(block, chain, a.StandsIn)
	return p.Names.Space.Start(block)
}

// IsDeclaration reports whether b stands for a function without a definition.
// It then has no operations but those of its Wrapper.
func (b *Body) IsDeclaration() bool { return b.Wrapper != nil && b.Result == 0 }

// Fork returns a program with the same functions and no nodes.
func (p *Program) Fork() *Program {
	fork := *p
	fork.constants, fork.byAddress = make([]constant, 1), nil
	return &fork
}

// All lists the operations of the whole program: those of Statics, of each
// definition, and of each declaration's Wrapper.
func (p *Program) All() []*Body {
	all := []*Body{p.Statics}
	for _, body := range p.Bodies {
		switch {
		case body == nil:
		case body.IsDeclaration():
			all = append(all, body.Wrapper)
		default:
			all = append(all, body)
		}
	}
	return all
}
