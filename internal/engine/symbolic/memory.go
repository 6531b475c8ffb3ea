package symbolic

import (
	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A base is a known object, or else the term that points to one.
type base struct {
	object signatures.Object
	term   Term
}

type store struct {
	base
	region signatures.Region
	time   int32
	value  Term // the node, whose set may yet grow
}

func (r *resolver) locate(t Term, access assign.Access) (base, signatures.Region) {
	if v := &r.Values[t]; v.Constant {
		return base{object: r.space.Object(v.Location)}, access.Region(r.space.Place(v.Location))
	}
	return base{term: t}, access.Region(signatures.Place{})
}

// isVoid reports whether t points to nothing that holds pointers.
func (r *resolver) isVoid(t Term) bool {
	if !r.Values[t].Constant {
		return false
	}
	kind := r.space.Kind(r.space.Object(r.Values[t].Location))
	return kind == signatures.Null || kind == signatures.NearNull || kind == signatures.Mark || kind == signatures.String || kind == signatures.Function
}

// Local returns the variable in the function's own frame that t points to, if any.
func (g *Graph) Local(t Term) *syntax.Variable {
	if !g.Values[t].Constant {
		return nil
	}
	names := g.program.Names
	v := names.VariableOf(names.Space.Object(g.Values[t].Location))
	if v == nil || v.Storage == syntax.Static || v.Function != g.Body.Func {
		return nil
	}
	return v
}

// isPrivate reports whether t points to a local that only the operations in hand can write.
func (r *resolver) isPrivate(t Term) bool {
	return r.Local(t) != nil && !r.exposed[r.space.Object(r.Values[t].Location)]
}

func (r *resolver) expose(terms ...Term) {
	for _, t := range terms {
		if r.isPrivate(t) {
			r.exposed[r.space.Object(r.Values[t].Location)], r.changed = true, true
		}
	}
}

func (r *resolver) assign(op *assign.Op, t Term) {
	if r.isVoid(t) {
		return
	}
	if !r.isPrivate(t) {
		r.expose(r.sets[op.Src]...)
	}
	at, region := r.locate(t, op.Access)
	if s := (store{at, region, op.Time, op.Src}); !r.seen[s] {
		r.seen[s], r.changed = true, true
		r.stores[at] = append(r.stores[at], s)
	}
}

// fetch resolves a load through t to the assignments that affect it, and to
// the initial value of memory that others may write.
func (r *resolver) fetch(op *assign.Op, t Term) {
	if r.isVoid(t) {
		return
	}
	at, region := r.locate(t, op.Access)
	private := r.isPrivate(t)
	if stores := r.stores[at]; private || len(stores) <= maxMatches {
		for _, s := range stores {
			// Elsewhere the solver of the whole program knows best what overlaps.
			if affects(s.time, op.Time) && (s.region == region || private && s.region.Overlaps(region)) {
				r.include(op.Dst, r.sets[s.value]...)
			}
		}
	}
	if private {
		return
	}
	initial := assign.Op{Kind: assign.Load, Src: t, Access: op.Access, Time: op.Time, Field: op.Field}
	r.include(op.Dst, r.initialValue(initial))
	if len(r.through) <= maxMatches && !r.Values[t].Constant {
		r.fetchAliased(op, t)
	}
}

// initialValue gives a condensed fetch the latest time of those that it stands for.
func (r *resolver) initialValue(fetch assign.Op) Term {
	if !r.Condensed {
		return r.derive(fetch)
	}
	time := fetch.Time
	fetch.Time = 0
	t := r.derive(fetch)
	r.Values[t].Op.Time = max(r.Values[t].Op.Time, time)
	return t
}

func affects(assigned, fetched int32) bool { return fetched == 0 || assigned <= fetched }

// fetchAliased adds, under guards, what is assigned through other terms that may be the same as t.
func (r *resolver) fetchAliased(op *assign.Op, t Term) {
	for _, i := range r.through {
		s := &r.ops[i]
		if s.Access != op.Access || !r.MayAlias(r.Values[op.Src].Node, r.Values[s.Dst].Node) {
			continue
		}
		for _, other := range r.sets[s.Dst] {
			if other != t && !r.Values[other].Constant {
				r.guarded(op.Dst, t, other, r.sets[s.Src])
			}
		}
	}
}
