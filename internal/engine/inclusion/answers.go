package inclusion

import (
	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Answers numbers sets for a solution.Solution.
type Answers struct {
	// Capped is set if the solver ran out of budget, and put unknown in place of wide sets.
	Capped bool

	names *objects.Names
	space *signatures.Space
	pool  *idset.Pool
	// By the solver's set, the number that it has in a pointer and in any other value.
	ofPointers, ofOthers map[*idset.Set]solution.Set
	shown                map[*idset.Set]solution.Set
	sets                 []*idset.Set
	lists                [][]signatures.Location
}

// NewAnswers returns an empty numbering.
func NewAnswers(names *objects.Names) Answers {
	return Answers{
		names: names, space: names.Space, pool: idset.NewPool(1 << 10),
		ofPointers: map[*idset.Set]solution.Set{}, ofOthers: map[*idset.Set]solution.Set{}, shown: map[*idset.Set]solution.Set{},
	}
}

// Coarse reports whether the solver ran out of budget.
func (a *Answers) Coarse() bool { return a.Capped }

// Number returns the number of the set that a value of type t has.
func (a *Answers) Number(set *idset.Set, t *syntax.Type) solution.Set {
	key, numbers := set, a.ofOthers
	if t.IsPointer() {
		numbers = a.ofPointers
	}
	number, ok := numbers[key]
	if ok {
		return number
	}
	if plain := uint32(signatures.NumberLocation); t.IsPointer() && set.Has(plain) {
		set = a.pool.Union(a.pool.Minus(set, a.pool.Of(plain)), a.pool.Of(uint32(signatures.UnknownLocation)))
	}
	set = a.pool.Own(a.inObjects(set))
	if number, ok = a.shown[set]; !ok {
		number = solution.Set(len(a.sets))
		a.shown[set], a.sets, a.lists = number, append(a.sets, set), append(a.lists, nil)
	}
	numbers[key] = number
	return number
}

// inObjects takes what lies beside an object to be anywhere in it. Only the solver tells the two apart.
func (a *Answers) inObjects(set *idset.Set) *idset.Set {
	var beside, inside []uint32
	for id := range set.All {
		if l := signatures.Location(id); a.space.IsBeside(l) {
			beside, inside = append(beside, id), append(inside, uint32(a.space.At(a.space.Object(l), signatures.Anywhere)))
		}
	}
	return a.pool.Union(a.pool.Minus(set, a.pool.Of(beside...)), a.pool.Of(inside...))
}

// Locations implements solution.Solution.
func (a *Answers) Locations(s solution.Set) []signatures.Location {
	if a.lists[s] == nil {
		a.lists[s] = make([]signatures.Location, 0, a.sets[s].Len())
		for id := range a.sets[s].All {
			a.lists[s] = append(a.lists[s], signatures.Location(id))
		}
	}
	return a.lists[s]
}
