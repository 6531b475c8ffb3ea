package assign

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// A Reduction is the part of a program that a solver has to see, if it ignores the order of statements.
// Nodes that must hold the same set are one, and operations that move no pointer are gone.
// Nodes and objects are numbered by their first use in what is left. So many edits
// leave it exactly as it was, and with it every step that a solver takes.
type Reduction struct {
	*Program
	Original *Program

	before *objects.Names // that the constants of Original still go by
	same   []Node         // for each node of Original, another that it equals, or 0
	nodes  []Node         // for each that equals no other, its node here, or 0
}

// A reducer numbers the values of one body at a time.
type reducer struct {
	*Reduction
	definitions []int32 // of each node, how many
	copyOf      []Node  // for a node whose one definition is a Copy, its source, until an operation is found to use it
	latest      []int32 // for each node, the last run that has its value as Src
	runs        []run   // of all bodies, from 1
	firstRun    int32   // of this one
	changed     []Node  // in same, nodes and copyOf, by this body
	kept        []*Op
}

// A run is consecutive operations that are all the definitions of one node, or one that defines none.
type run struct {
	ops      []Op
	previous int32 // with the same Src
}

// Reduce gives the names of p a new Space. Until Finish, p is of no use.
func (p *Program) Reduce() *Reduction {
	before := *p.Names
	*p.Names = *objects.New(before.Program)
	p.Types.ForgetObjects()
	r := reducer{
		Reduction:   &Reduction{Program: p.Fork(), Original: p, before: &before, same: make([]Node, p.Len()), nodes: make([]Node, p.Len())},
		definitions: make([]int32, p.Len()), copyOf: make([]Node, p.Len()), latest: make([]int32, p.Len()), runs: make([]run, 1, p.Len()),
	}
	r.Bodies, r.Casts, r.values, r.variables = make([]*Body, len(p.Bodies)), nil, nil, nil
	for id, body := range p.Bodies {
		if body != nil {
			wrapper := r.wrapper(body.Wrapper)
			r.Bodies[id] = r.body(body)
			r.Bodies[id].Wrapper = wrapper
		}
	}
	r.Statics = r.body(p.Statics)
	for _, cast := range p.Casts {
		cast.Src, cast.Dst = r.number(cast.Src), r.number(cast.Dst)
		r.Casts = append(r.Casts, cast)
	}
	return r.Reduction
}

// Finish names the objects that only Original has, once the solver has named its own.
func (r *Reduction) Finish() {
	p := r.Original
	clear(p.byAddress)
	for n := range Node(p.Len()) {
		if l, ok := p.LocationOf(n); ok {
			l = r.rename(l)
			p.constants[n], *p.byAddress.At(l) = constant(l+1), n
		}
	}
}

// Same returns the node of Original that stands for n, and the node of the reduction for that, or 0.
func (r *Reduction) Same(n Node) (original, reduced Node) {
	n = r.resolve(n)
	return n, r.nodes[n]
}

func (r *Reduction) resolve(n Node) Node {
	for r.same[n] != 0 {
		if next := r.same[r.same[n]]; next != 0 {
			r.same[n] = next
		}
		n = r.same[n]
	}
	return n
}

// rename takes a location of the extraction to the new Space.
func (r *Reduction) rename(l signatures.Location) signatures.Location {
	from, names := r.before, r.Names
	o := from.Space.Object(l)
	switch from.Space.Kind(o) {
	case signatures.Variable:
		o = names.Variable(from.VariableOf(o))
	case signatures.Function:
		o = names.Function(from.FunctionOf(o))
	case signatures.String:
		o = names.String(from.SiteOf(o))
	default:
		o = names.Space.Intern(from.Space.Signature(o), from.Space.Size(o))
	}
	return names.Space.At(o, from.Space.Place(l))
}

// wrapper gives a wrapper nodes of its own, since it has only some of the operations of its function.
func (r *reducer) wrapper(wrapper *Body) *Body {
	if wrapper == nil {
		return nil
	}
	reduced := r.body(wrapper)
	for _, n := range r.changed {
		r.same[n], r.nodes[n], r.copyOf[n] = 0, 0, 0
	}
	return reduced
}

func (r *reducer) body(body *Body) *Body {
	r.changed, r.kept, r.firstRun = r.changed[:0], r.kept[:0], int32(len(r.runs))
	r.choose(body)
	r.dropUnusedCopies(body)
	reduced := &Body{Func: body.Func, Rest: r.number(body.Rest), Result: r.number(body.Result), Ops: make([]Op, len(r.kept))}
	for _, n := range body.Params {
		reduced.Params = append(reduced.Params, r.number(n))
	}
	for i, kept := range r.kept {
		op := &reduced.Ops[i]
		*op = kept.Renamed(r.number)
		if op.Time = 0; !op.needsSite() {
			op.Site = nil
		}
	}
	return reduced
}

// choose lists in kept the operations of a body that add something.
func (r *reducer) choose(body *Body) {
	for _, n := range body.Inputs() {
		r.definitions[n] = 1
	}
	for i := range body.Ops {
		r.definitions[body.Ops[i].Defines()]++
	}
	for ops := body.Ops; len(ops) > 0; {
		n, length := ops[0].Defines(), 1
		for n != 0 && length < len(ops) && ops[length].Defines() == n {
			length++
		}
		if isRun := n == 0 || int(r.definitions[n]) == length; !isRun || !r.isRedundant(ops[:length]) {
			for i := range length {
				r.kept = append(r.kept, &ops[i])
			}
		}
		ops = ops[length:]
	}
	for i := range body.Ops {
		r.definitions[body.Ops[i].Defines()] = 0
	}
}

// isRedundant reports whether a run adds nothing to those before it.
func (r *reducer) isRedundant(ops []Op) bool {
	first := &ops[0]
	switch {
	case first.Kind == Store && first.Src == 0, first.IsOnlyAnEdge():
		return true
	case first.Kind == Copy && len(ops) == 1:
		if r.value(first.Src) != first.Dst {
			r.copyOf[first.Dst], r.changed = first.Src, append(r.changed, first.Dst)
		}
		return false
	case slices.ContainsFunc(ops, func(op Op) bool { return op.needsSite() }):
		return false
	}
	latest := &r.latest[r.value(first.Src)]
	for at, tried := *latest, 0; at >= r.firstRun && tried < maxTried; at, tried = r.runs[at].previous, tried+1 {
		if other := r.runs[at].ops; r.areAlike(ops, other) {
			r.equate(first.Defines(), other[0].Defines())
			return true
		}
	}
	r.runs = append(r.runs, run{ops, *latest})
	*latest = int32(len(r.runs) - 1)
	return false
}

func (r *reducer) areAlike(these, those []Op) bool {
	if len(these) != len(those) {
		return false
	}
	for i := range these {
		a, b := &these[i], &those[i]
		if a.Kind != b.Kind || a.Access != b.Access || a.Move != b.Move || a.Field != b.Field || a.Reach != b.Reach ||
			r.value(a.Src) != r.value(b.Src) || a.Kind == Store && r.value(a.Dst) != r.value(b.Dst) {
			return false
		}
	}
	return true
}

// value returns one node for all that are copies of each other.
func (r *reducer) value(n Node) Node {
	for n = r.resolve(n); r.copyOf[n] != 0; {
		n = r.resolve(r.copyOf[n])
	}
	return n
}

// dropUnusedCopies leaves the others, though they add nothing either. Without them sets reach the
// filters sooner, before they are known to be generic, and that costs precision.
func (r *reducer) dropUnusedCopies(body *Body) {
	use := func(n Node) bool {
		for n = r.resolve(n); r.copyOf[n] != 0; {
			source := r.resolve(r.copyOf[n])
			r.copyOf[n], n = 0, source
		}
		return true
	}
	isUnused := func(op *Op) bool { return op.Kind == Copy && r.copyOf[op.Dst] != 0 }
	use(body.Result)
	for _, op := range r.kept {
		if !isUnused(op) {
			op.Uses(use)
		}
	}
	r.kept = slices.DeleteFunc(r.kept, func(op *Op) bool {
		if isUnused(op) {
			r.equate(op.Dst, op.Src)
		}
		return isUnused(op)
	})
}

func (r *reducer) equate(n, other Node) {
	if other = r.resolve(other); other != n {
		r.same[n], r.changed = other, append(r.changed, n)
	}
}

// number returns the node of the reduction for n, and makes one if there is none.
func (r *reducer) number(n Node) Node {
	if n = r.resolve(n); n != 0 && r.nodes[n] == 0 {
		if l, constant := r.Original.LocationOf(n); constant {
			r.nodes[n] = r.Constant(r.rename(l))
		} else {
			r.nodes[n], r.changed = r.NewNode(), append(r.changed, n)
		}
	}
	return r.nodes[n]
}

// IsOnlyAnEdge reports whether op is a call that tells a solver nothing but its callee.
func (op *Op) IsOnlyAnEdge() bool {
	return op.Kind == Invoke && op.Call.Expanded && !op.Call.Concurrent
}

// needsSite reports whether a solver tells op from a like one at another Site.
func (op *Op) needsSite() bool {
	switch op.Kind {
	case Copy, Address, Load, Store, Escape:
		return false
	case Move:
		return op.Move.IsFilter() && op.Site != nil
	default:
		return true
	}
}
