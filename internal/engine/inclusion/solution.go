package inclusion

import (
	"maps"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/support/dense"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Solution answers for a whole program.
type Solution struct {
	Answers
	Program *assign.Program
	// Early is the state once the entry points were solved, and Late once all
	// other functions were too. Code that is reached is answered from Early.
	Early, Late *State

	traits dense.Map[signatures.Object, traits] // in either state
	solver *Solver                              // until Late is solved
}

type traits uint8

const (
	escapes traits = 1 << iota
	isChunk
)

func (s *Solution) noteTraits(solver *Solver) {
	for _, o := range solver.objects {
		if o != nil && (o.escaped || o.exposed) {
			*s.traits.At(o.id) |= escapes
		}
		if o != nil && o.role == chunk {
			*s.traits.At(o.id) |= isChunk
		}
	}
}

// A State is the solver's sets and call graph at one time.
type State struct {
	program     *assign.Program
	pool        *idset.Pool
	sets        []*idset.Set
	known       []bool
	running     map[*syntax.Function]bool
	reached     map[*syntax.Function]bool // by the entry points, if that is not all that runs
	callees     map[*syntax.Expr][]*syntax.Function
	unseen      map[*syntax.Expr]bool
	misfits     []*syntax.Expr
	isPartial   bool
	byType      map[string]*idset.Set // by the key of a struct, what unknown stands for, if sets were capped
	calleeLists calleeLists

	Callbacks []*syntax.Function // that unknown code may call
	Threads   []*syntax.Function // that run as threads or signal handlers
}

func (s *Solver) state() *State {
	count := min(len(s.nodes), s.program.Len())
	state := &State{
		program: s.program, pool: idset.NewPool(unionsAsked),
		sets: make([]*idset.Set, count), known: make([]bool, count),
		running: maps.Clone(s.running), callees: maps.Clone(s.callees), unseen: maps.Clone(s.unseen),
		Callbacks: s.callbacks, Threads: s.threads, misfits: s.misfits,
	}
	if s.isCapped() {
		state.byType = s.byType()
	}
	for n := range assign.Node(count) {
		state.sets[n], state.known[n] = s.nodes[s.root(n)].set, s.knows(n)
	}
	return state
}

// Set returns what n holds.
func (s *State) Set(n assign.Node) *idset.Set {
	if l, ok := s.program.LocationOf(n); ok {
		return s.pool.Of(uint32(l))
	}
	var set *idset.Set
	if int(n) < len(s.sets) {
		set = s.sets[n]
	}
	if s.isPartial && s.Knows(n) {
		return s.pool.Union(set, s.pool.Of(uint32(signatures.UnknownLocation)))
	}
	return set
}

// Knows reports whether n belongs to code that runs.
func (s *State) Knows(n assign.Node) bool { return int(n) < len(s.known) && s.known[n] }

// Runs reports whether f is ever called.
func (s *State) Runs(f *syntax.Function) bool { return s.running[f] }

// Callees returns what a call is bound to, and whether it may also run unknown code.
func (s *State) Callees(call *syntax.Expr) (callees []*syntax.Function, unseen bool) {
	return s.callees[call], s.unseen[call]
}

// StateOf returns the state that answers for a call.
func (s *Solution) StateOf(call *syntax.Expr) *State {
	if callees, unseen := s.Early.Callees(call); len(callees) > 0 || unseen {
		return s.Early
	}
	return s.Late
}

// Union returns what some nodes of the original program hold.
func (s *Solution) Union(nodes ...assign.Node) *idset.Set {
	var all *idset.Set
	for _, n := range nodes {
		parts := []assign.Node{n}
		if int(n) < len(s.Program.Parts) && s.Program.Parts[n] != nil {
			parts = s.Program.Parts[n]
		}
		for _, part := range parts {
			state := s.Late
			if s.Early.Knows(part) {
				state = s.Early
			}
			all = s.Early.pool.Union(all, state.Set(part))
		}
	}
	return all
}

// Number returns the number of the set that a value of type t has. Where unknown
// only stands for a capped set, the objects of the type take its place.
func (s *Solution) Number(set *idset.Set, t *syntax.Type) solution.Set {
	if unknown := uint32(signatures.UnknownLocation); s.Late.byType != nil && t.IsPointer() && set.Has(unknown) {
		if instances := s.Late.byType[s.Program.Types.Key(s.Program.Types.Of(t.Elem))]; instances != nil {
			set = s.Late.pool.Union(s.Late.pool.Minus(set, s.Late.pool.Of(unknown)), instances)
		}
	}
	return s.Answers.Number(set, t)
}

// PointsTo implements solution.Solution.
func (s *Solution) PointsTo(e *syntax.Expr) solution.Set {
	return s.Number(s.Union(s.Program.Value(e)), e.Type)
}

// Holds implements solution.Solution.
func (s *Solution) Holds(v *syntax.Variable) solution.Set {
	return s.Number(s.Union(s.Program.Values(v)...), v.Type)
}

// Reached implements solution.Solution.
func (s *Solution) Reached(f *syntax.Function) bool {
	if s.Early.reached != nil {
		return s.Early.reached[f]
	}
	return s.Early.Runs(f)
}

// Escapes reports whether unknown code, or the caller of an entry, may reach o.
func (s *Solution) Escapes(o signatures.Object) bool {
	switch s.space.Kind(o) {
	case signatures.Unknown, signatures.UnknownNotNull, signatures.External, signatures.Library, signatures.String:
		return true
	}
	return s.traits.Get(s.space.Aged(o, signatures.Newest))&escapes != 0
}
