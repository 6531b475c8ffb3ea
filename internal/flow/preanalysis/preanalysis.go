// Package preanalysis gives a walk its view of the flow-insensitive solution that
// is found first.
package preanalysis

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A View is a typed flow-insensitive solution, in the sets of one walk.
// It bounds every value that the walk finds, and stands for those that it does not follow.
type View struct {
	Solved
	Effects solution.Effects // nil for the engines that no walk follows
	space   *signatures.Space
	sets    *dataflow.Domain

	recursive []bool // by function
	values    map[solution.Set]dataflow.Set
	blocks    map[*syntax.Expr]dataflow.Set // by the call that names an object
	met       map[[2]dataflow.Set]dataflow.Set
}

// NewView returns a view of a solution in the sets of one walk.
func NewView(solved Solved, outlines *outline.Outlines, sets *dataflow.Domain) *View {
	p := &View{
		Solved: solved, space: solved.Names.Space, sets: sets,
		recursive: make([]bool, len(outlines.ByFunction)),
		values:    map[solution.Set]dataflow.Set{}, blocks: map[*syntax.Expr]dataflow.Set{}, met: map[[2]dataflow.Set]dataflow.Set{},
	}
	p.Effects, _ = solved.Solution.(solution.Effects)
	for _, f := range slices.Concat(p.Cycles...) {
		p.recursive[f.ID] = true
	}
	return p
}

// ValueOf is every value that an expression has.
func (p *View) ValueOf(e *syntax.Expr) dataflow.Set {
	if e.Type.IsAggregate() || e.Type.Kind == syntax.VoidType {
		return dataflow.Number
	}
	return p.As(e.Type, p.PointsTo(e))
}

// ValueLike is valueOf, but not null, nor near it, unless like may be.
func (p *View) ValueLike(e *syntax.Expr, like dataflow.Set) dataflow.Set {
	value := p.ValueOf(e)
	if p.sets.Has(like, dataflow.Null) || p.sets.Has(like, dataflow.Unknown) || !e.Type.IsPointer() {
		return value
	}
	value = p.sets.Replace(p.sets.Replace(value, dataflow.Null, dataflow.Empty), dataflow.Unknown, dataflow.UnknownNotNull)
	// An unknown pointer may be near null, which a set without unknown has to say itself.
	losesUnknown := p.sets.Has(like, dataflow.UnknownNotNull) && !p.sets.Has(value, dataflow.UnknownNotNull)
	if !p.sets.Has(like, dataflow.NearNull) && !losesUnknown {
		value = p.sets.Replace(value, dataflow.NearNull, dataflow.Empty)
	}
	return cmp.Or(value, dataflow.Uninitialized)
}

// As returns a set of the solution as a value of type t.
func (p *View) As(t *syntax.Type, s solution.Set) dataflow.Set {
	value := p.setOf(s)
	hasAddress := len(p.sets.Memory(value)) > 0 || p.sets.Has(value, dataflow.Unknown)
	switch {
	case !t.IsPointer() && (t.Size < p.Names.Program.PointerSize || !hasAddress):
		return dataflow.Number
	case !t.IsPointer():
		return p.sets.Union(value, dataflow.Number)
	case value == dataflow.Empty:
		return dataflow.Uninitialized
	default:
		return p.sets.Replace(value, dataflow.Number, dataflow.Unknown)
	}
}

func (p *View) setOf(s solution.Set) dataflow.Set {
	value, ok := p.values[s]
	if !ok {
		locations := slices.Clone(p.Locations(s))
		for i, l := range locations {
			switch o := p.space.Object(l); {
			case p.IsMany(o):
				locations[i] = p.space.At(p.space.Aged(o, signatures.AnyAge), p.space.Place(l))
			case p.space.Kind(o) == signatures.External:
				locations[i] = p.space.At(p.space.Aged(o, signatures.Older), p.space.Place(l))
				if locations[0] != signatures.UnknownLocation {
					locations = append(locations, signatures.NullLocation)
				}
			}
		}
		value = p.sets.Of(locations)
		p.values[s] = value
	}
	return value
}

// isClosed reports whether a set names every object that it may point to.
func (p *View) isClosed(s dataflow.Set) bool {
	return !p.sets.Has(s, dataflow.Unknown) && !p.sets.Has(s, dataflow.UnknownNotNull) && len(p.sets.Memory(s)) > 0 &&
		!slices.ContainsFunc(p.sets.Memory(s), func(l signatures.Location) bool { return p.space.Kind(p.space.Object(l)) == signatures.External })
}

// Meet drops from the value of e the objects that its type rules out.
func (p *View) Meet(e *syntax.Expr, value dataflow.Set) dataflow.Set {
	bound := p.ValueOf(e)
	met, ok := p.met[[2]dataflow.Set{value, bound}]
	if !ok {
		if met = value; p.isClosed(bound) {
			met = p.sets.Filter(value, func(l signatures.Location) bool {
				o := p.space.Object(l)
				return !l.IsMemory() || p.space.Kind(o) >= signatures.External || p.IsAmong(o, bound)
			})
		}
		if len(p.sets.Memory(met)) == 0 {
			met = value
		}
		p.met[[2]dataflow.Set{value, bound}] = met
	}
	return met
}

// Sharper returns the better of two sound answers for e: the walk's, or the solution's.
func (p *View) Sharper(e *syntax.Expr, value dataflow.Set) dataflow.Set {
	isUnknown := p.sets.Has(value, dataflow.Unknown) || p.sets.Has(value, dataflow.UnknownNotNull)
	if !e.Type.IsPointer() || !isUnknown && len(p.sets.Memory(value)) <= tuning.SharpSet {
		return value
	}
	bound := p.ValueLike(e, value)
	if !p.isClosed(bound) || !isUnknown && 2*len(p.sets.Memory(bound)) > len(p.sets.Memory(value)) {
		return value
	}
	if p.sets.Has(value, dataflow.Uninitialized) {
		return p.sets.Union(bound, dataflow.Uninitialized)
	}
	return bound
}

// A Solved is a flow-insensitive solution, with the names and types of its objects.
type Solved struct {
	solution.Solution
	Names  *objects.Names
	Types  *typing.Table
	Pieces map[*syntax.Expr]bool // the calls and macros that take a piece of a pool
	Cycles [][]*syntax.Function  // of the call graph
}
