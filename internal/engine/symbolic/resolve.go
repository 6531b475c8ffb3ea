package symbolic

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// Options steer Resolve.
type Options struct {
	// Depth is how many fetches deep memory is named. A node that would go
	// deeper, or hold many terms, becomes a term itself, to be solved with the
	// whole program. Zero means DefaultDepth.
	Depth int
	// Ordered lets a fetch see only the assignments of no later Time.
	Ordered bool
	// Condensed gives all fetches of one address one term, whatever their times.
	Condensed bool
	// MayAlias, if set, makes a fetch through one node see an assignment through
	// another that it may alias, under the guard that it does.
	MayAlias func(a, b assign.Node) bool
	// Keeps, if set, reports whether a call leaves argument i, and all that it
	// leads to, to the operations spelled out beside the call.
	Keeps func(call *assign.Call, i int) bool
}

type resolver struct {
	*Graph
	Options
	space *signatures.Space
	ops   []assign.Op // on terms

	atomic  []bool // the nodes that stand for themselves
	exposed map[signatures.Object]bool
	stores  map[base][]store
	seen    map[store]bool
	through []int // the stores that a guard may apply to

	round            int
	changed, renamed bool
}

// Resolve solves ops, which are those of body with any summaries put in.
func Resolve(program *assign.Program, body *assign.Body, ops []assign.Op, options Options) *Graph {
	g := &Graph{
		Body: body, Values: make([]Value, 1, len(ops)+8), program: program,
		terms: make(map[assign.Node]Term, len(ops)), derived: map[assign.Op]Term{}, unions: map[string]Term{},
	}
	r := &resolver{Graph: g, Options: options, space: program.Names.Space, exposed: map[signatures.Object]bool{}}
	if r.Depth == 0 {
		r.Depth = DefaultDepth
	}
	r.read(ops)
	// Terms found before a node got its name are redundant, so start afresh.
	for restart := 0; restart == 0 || r.renamed && restart <= maxRestarts; restart++ {
		r.solve()
	}
	r.collect()
	g.trace()
	return g
}

func (r *resolver) read(ops []assign.Op) {
	for _, n := range append(r.Body.Inputs(), r.Body.Result) {
		r.term(n)
	}
	for _, op := range ops {
		if op.Kind == assign.Store && op.Src == 0 {
			continue
		}
		if !r.Ordered {
			op.Time = 0
		}
		r.ops = append(r.ops, op.Renamed(r.term))
	}
	r.atomic = make([]bool, len(r.Values))
	for t := range r.atomic {
		r.atomic[t] = t != 0 && Term(t) != r.term(r.Body.Result)
	}
	for _, op := range r.ops {
		if op.Kind < assign.Store && op.Kind != assign.Allocate {
			r.atomic[op.Dst] = false
		}
	}
	for i, op := range r.ops {
		if op.Kind == assign.Store && r.MayAlias != nil && !r.Values[op.Dst].Constant {
			r.through = append(r.through, i)
		}
	}
}

func (r *resolver) solve() {
	r.sets, r.stores, r.seen = make([][]Term, len(r.atomic)), map[base][]store{}, map[store]bool{}
	clear(r.exposed)
	for t, atomic := range r.atomic {
		if r.Values[t].Parts = nil; atomic {
			r.sets[t] = []Term{Term(t)}
		}
	}
	r.renamed, r.changed = false, true
	for r.round = 0; r.changed; r.round++ {
		r.changed = false
		for i := range r.ops {
			r.step(&r.ops[i])
		}
		r.expose(r.sets[r.term(r.Body.Result)]...)
	}
}

func (r *resolver) step(op *assign.Op) {
	switch op.Kind {
	case assign.Copy:
		r.include(op.Dst, r.sets[op.Src]...)
	case assign.Move, assign.Address, assign.Load:
		if op.Move.IsFilter() {
			// The solver filters a whole set, since it must see when nothing is left.
			r.expose(r.sets[op.Src]...)
			if !r.Values[op.Src].Named && len(r.sets[op.Src]) > 1 {
				r.name(op.Src)
			}
			for _, t := range r.sets[op.Src] {
				if r.Values[t].steps < 3*r.Depth {
					t = r.derive(assign.Op{Kind: assign.Move, Src: t, Move: op.Move, Site: op.Site})
				}
				r.include(op.Dst, t)
			}
			return
		}
		r.limit(op)
		for _, t := range r.sets[op.Src] {
			if op.Kind == assign.Load {
				r.fetch(op, t)
			} else {
				r.move(op, t)
			}
		}
	case assign.When:
		for _, a := range r.sets[op.Guard[0]] {
			for _, b := range r.sets[op.Guard[1]] {
				r.guarded(op.Dst, a, b, r.sets[op.Src])
			}
		}
	case assign.Store:
		for _, t := range r.sets[op.Dst] {
			r.assign(op, t)
		}
	case assign.Invoke:
		for i, arg := range op.Call.Args {
			if r.Keeps == nil || !r.Keeps(op.Call, i) {
				r.expose(r.sets[arg]...)
			}
		}
	default:
		for n := range op.Uses {
			r.expose(r.sets[n]...)
		}
	}
}

func (r *resolver) include(n Term, terms ...Term) {
	for _, t := range terms {
		list := &r.sets[n]
		if r.Values[n].Named {
			list = &r.Values[n].Parts
			r.expose(t)
		}
		i, found := slices.BinarySearch(*list, t)
		if found || t == n {
			continue
		}
		// Sets are read while they grow, so each change makes a new one.
		*list, r.changed = slices.Insert(slices.Clip(*list), i, t), true
		if !r.Values[n].Named && (len(*list) > maxTerms || r.round > maxRounds) {
			r.name(n)
		}
	}
}

// name makes a node a term, the union of what it holds.
func (r *resolver) name(n Term) {
	r.expose(r.sets[n]...)
	r.Values[n].Parts, r.sets[n] = r.sets[n], []Term{n}
	r.atomic[n], r.Values[n].Named = true, true
	r.changed, r.renamed = true, true
}

// limit is the k-limiting of the operand of op.
func (r *resolver) limit(op *assign.Op) {
	if slices.ContainsFunc(r.sets[op.Src], func(t Term) bool {
		v := &r.Values[t]
		return v.steps >= 3*r.Depth || op.Kind == assign.Load && v.fetches >= r.Depth
	}) {
		r.name(op.Src)
	}
}

func (r *resolver) move(op *assign.Op, t Term) {
	v := r.Values[t]
	switch {
	case v.Constant && op.Kind == assign.Move:
		for _, l := range r.program.Apply(op.Move, v.Location, nil) {
			r.include(op.Dst, r.constant(l))
		}
	case v.Constant:
		if v.Location != signatures.NumberLocation && v.Location != signatures.NearNullLocation {
			r.include(op.Dst, t)
		}
	case v.Op != nil && v.Op.Kind == op.Kind && v.Op.Move == op.Move && isIdempotent(op.Move):
		r.include(op.Dst, t)
	default:
		r.include(op.Dst, r.derive(assign.Op{Kind: op.Kind, Src: t, Move: op.Move, Field: op.Field}))
	}
}

func isIdempotent(m objects.Move) bool {
	return m.Kind != objects.ToMember && m.Kind != objects.ByBytes
}

// guarded adds values to dst on condition that a and b meet, which is decided here if it can be.
func (r *resolver) guarded(dst, a, b Term, values []Term) {
	x, y := r.Values[a], r.Values[b]
	switch {
	case x.Constant && x.Location == signatures.NullLocation, x.Constant && y.Constant && a != b:
	case a == b:
		r.include(dst, values...)
	default:
		for _, value := range values {
			if r.Values[value].steps < 3*r.Depth {
				r.expose(value)
				r.include(dst, r.derive(assign.Op{Kind: assign.When, Src: value, Guard: [2]Term{a, b}}))
			} else {
				r.include(dst, value)
			}
		}
	}
}

// collect states the effects in terms.
func (r *resolver) collect() {
	join := func(n Term) Term { return r.union(r.sets[n]) }
	seen := map[assign.Op]bool{}
	for _, op := range r.ops {
		switch {
		case op.Kind == assign.Store:
			for _, t := range r.sets[op.Dst] {
				effect := assign.Op{Kind: assign.Store, Dst: t, Src: join(op.Src), Access: op.Access, Time: op.Time, Field: op.Field}
				if effect.Src == 0 || seen[effect] || r.isVoid(t) {
					continue
				}
				if seen[effect] = true; r.isPrivate(t) {
					r.Private = append(r.Private, effect)
				} else {
					r.Effects = append(r.Effects, effect)
				}
			}
		case op.Kind > assign.Store || op.Kind == assign.Allocate:
			if effect := op.Renamed(join); !seen[effect] {
				seen[effect] = true
				r.Effects = append(r.Effects, effect)
			}
		}
	}
	r.Result = join(r.term(r.Body.Result))
}

// trace finds which terms depend on which inputs, and on memory.
func (g *Graph) trace() {
	for i, input := range g.Body.Inputs() {
		g.Values[g.term(input)].inputs = inputBit(i)
	}
	for changed := true; changed; {
		changed = false
		for t := range g.Values {
			v := &g.Values[t]
			inputs, fetched := v.inputs, v.Op != nil && v.Op.Kind == assign.Load
			for operand := range v.Operands {
				inputs, fetched = inputs|g.Values[operand].inputs, fetched || g.Values[operand].fetched
			}
			changed = changed || inputs != v.inputs || fetched != v.fetched
			v.inputs, v.fetched = inputs, fetched
		}
	}
}

func inputBit(i int) uint64 { return 1 << min(i, 63) }
