package inclusion

import (
	"maps"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/stable"
	"github.com/ptsannotate/ptsannotate/internal/support/cache"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An archive is the solution of a reduction on its way to the cache or back.
// Sites, functions and variables go by the numbers that the fingerprint gives them.
type archive struct {
	*assign.Fingerprint
	program *assign.Program

	asked     stable.Digest
	literals  []*syntax.Expr
	namings   []naming
	locations []location // all of the Space, in order
	solution  Solution
	sets      ordered.Numbering[*idset.Set]
}

type location struct {
	object   signatures.Object
	isBeside bool
	place    signatures.Place
}

func newArchive(fingerprint *assign.Fingerprint, solved *Solution, j *journal) *archive {
	program := solved.Program
	a := &archive{Fingerprint: fingerprint, program: program, literals: program.Types.Literals.Keys, namings: j.namings, solution: *solved}
	a.asked = a.digestOfAsked()
	space := program.Names.Space
	end := endOfSolution(program.Names)
	a.locations = make([]location, 0, end)
	for l := range end {
		a.locations = append(a.locations, location{space.Object(l), space.IsBeside(l), space.Place(l)})
	}
	return a
}

// endOfSolution returns a new location, which is greater than all that a solver has made.
func endOfSolution(names *objects.Names) signatures.Location {
	return names.Space.Start(names.Hidden("end of the solution", 0))
}

func (a *archive) digestOfAsked() stable.Digest {
	var calls ordered.Numbering[*syntax.Expr]
	for _, n := range a.namings {
		for _, site := range n.allocation.Sites {
			calls.Of(site)
		}
	}
	return a.program.DigestOfAsked(calls.Keys, a.literals)
}

// isCurrent reports whether a solver would now take the steps that it took for an archive that has been read.
func (a *archive) isCurrent() bool { return a.solution.Early != nil && a.digestOfAsked() == a.asked }

// restore makes the objects and locations that the solver made, so that they get the same numbers.
func (a *archive) restore() *Solution {
	names, namings := a.program.Names, a.namings
	for _, l := range a.locations {
		for ; int(l.object) >= names.Space.Len(); namings = namings[1:] {
			namings[0].replay(a.program)
		}
		if l.isBeside {
			names.Space.Beside(l.object)
		} else {
			names.Space.At(l.object, l.place)
		}
	}
	for _, n := range namings {
		n.replay(a.program)
	}
	solved := a.solution
	solved.Answers, solved.Program = NewAnswers(names), a.program
	solved.Capped = a.solution.Capped
	return &solved
}

func (a *archive) carry(c *cache.Codec) {
	digest := a.Digest
	if cache.Value(c, &digest); digest != a.Digest {
		return
	}
	cache.Value(c, &a.asked)
	carryNumbered(c, &a.Sites, &a.literals)
	cache.List(c, &a.namings, func(n *naming) {
		carryNumbered(c, &a.Sites, &n.allocation.Sites)
		cache.Value(c, &n.allocation.OnStack)
		if cache.Value(c, &n.allocation.StandsIn); n.allocation.Sites == nil {
			carryOne(c, &a.Variables, &n.variable)
			cache.Value(c, &n.parent)
			cache.Value(c, &n.place)
		}
	})
	cache.Flat(c, &a.locations)
	s := &a.solution
	cache.Value(c, &s.Capped)
	cache.Flat(c, (*[]traits)(&s.traits))
	isOne := s.Early == s.Late
	if cache.Value(c, &isOne); c.Reading() {
		s.Early = &State{program: a.program, pool: idset.NewPool(unionsAsked)}
		if s.Late = s.Early; !isOne {
			s.Late = &State{program: a.program, pool: s.Early.pool}
		}
	}
	a.carrySets(c)
	if a.carryState(c, s.Early); !isOne {
		a.carryState(c, s.Late)
	}
}

func (a *archive) carrySets(c *cache.Codec) {
	for _, state := range [...]*State{a.solution.Early, a.solution.Late} {
		for _, set := range slices.Concat(state.sets, slices.Collect(maps.Values(state.byType))) {
			a.sets.Of(set)
		}
	}
	cache.List(c, &a.sets.Keys, func(set **idset.Set) {
		words := (*set).Words()
		if cache.Flat(c, &words); c.Reading() {
			*set = idset.FromWords(words)
		}
	})
}

func (a *archive) carryState(c *cache.Codec, s *State) {
	function := func(f **syntax.Function) { carryOne(c, &a.Functions, f) }
	site := func(e **syntax.Expr) { carryOne(c, &a.Sites, e) }
	flag := func(b *bool) { cache.Value(c, b) }
	carryNumbered(c, &a.sets, &s.sets)
	cache.Flat(c, &s.known)
	cache.Map(c, &s.running, function, flag)
	cache.Map(c, &s.reached, function, flag)
	cache.Map(c, &s.callees, site, func(list *[]*syntax.Function) { carryNumbered(c, &a.Functions, list) })
	cache.Map(c, &s.unseen, site, flag)
	cache.Map(c, &s.byType, c.String, func(set **idset.Set) { carryOne(c, &a.sets, set) })
	carryNumbered(c, &a.Sites, &s.misfits)
	carryNumbered(c, &a.Functions, &s.Callbacks)
	carryNumbered(c, &a.Functions, &s.Threads)
	flag(&s.isPartial)
}

func carryOne[K comparable](c *cache.Codec, all *ordered.Numbering[K], key *K) {
	var number int32
	if !c.Reading() {
		number, _ = all.Of(*key)
	}
	if cache.Value(c, &number); c.Reading() {
		*key = all.Key(number)
	}
}

func carryNumbered[K comparable](c *cache.Codec, all *ordered.Numbering[K], keys *[]K) {
	cache.List(c, keys, func(key *K) { carryOne(c, all, key) })
}
