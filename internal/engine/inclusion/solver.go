// Package inclusion solves assignments as subset constraints. It is the one
// solver behind every engine but flow: they differ in what they hand to it.
//
// Sets flow along a graph whose cycles are collapsed, and each operation sees
// only what is new to it. Memory is told apart by byte region, and calls
// through pointers are bound as their targets appear.
package inclusion

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// A use is an operation that acts on each location of a node.
type use struct {
	op   *assign.Op
	seen *idset.Set

	buffer *object // of a Block, or the piece of an Allocate
	writes bool    // the node is the Dst of a Block

	// These spare a look at op, which is seldom in the cache.
	kind    assign.Kind
	filters bool
}

// moves reports whether a sweep applies u.
func (u *use) moves() bool { return u.kind == assign.Move || u.kind == assign.Address }

// A Solver holds constraints and their least solution so far.
type Solver struct {
	// ordered lets a Load see only the Stores of no later Time. Time zero is any time.
	ordered bool

	limit     int  // of work, past which sets are capped
	edgeLimit int  // past which a solver that restarts does so at once
	restarts  bool // at the limit it stops instead, for a new solver to start capped
	overflow
	journal *journal // or nil
	program *assign.Program
	names   *objects.Names
	types   *typing.Table
	space   *signatures.Space
	pool    *idset.Pool

	graph
	seeds     []seed
	queue     []assign.Node
	steps     int
	liveWords int // in the pool after the last tidying

	strings *idset.Set // which no operation but a copy does anything with
	places  places
	moves   map[moveKey]*idset.Set
	filters
	deferred []func() // steps that add nodes, which a sweep must not
	scratch  []uint32
	memory
	outside
	calls
}

type moveKey struct {
	set  *idset.Set
	move objects.Move
}

// New returns a solver with no constraints.
func New(program *assign.Program) *Solver {
	s := &Solver{
		program:   program,
		names:     program.Names,
		types:     program.Types,
		limit:     baseSteps + stepsPerNode*program.Len(),
		edgeLimit: baseEdges + edgesPerNode*program.Len(),
		filters:   filters{byMove: map[objects.Move]*filter{}},
		space:     program.Names.Space,
		pool:      idset.NewPool(program.Len()),
		moves:     map[moveKey]*idset.Set{},
		memory:    newMemory(),
		calls:     newCalls(),
	}
	s.outside = s.newOutside()
	var strings []uint32
	for n := range program.Len() {
		if l, ok := program.LocationOf(assign.Node(n)); ok && s.space.Kind(s.space.Object(l)) == signatures.String {
			strings = append(strings, uint32(l))
		}
	}
	s.strings = s.pool.Of(strings...)
	return s
}

// Add adds operations, which must not change afterwards.
func (s *Solver) Add(ops []assign.Op) {
	for i := range ops {
		s.add(&ops[i])
	}
}

func (s *Solver) add(op *assign.Op) {
	switch op.Kind {
	case assign.Copy:
		s.link(op.Src, op.Dst)
	case assign.Allocate:
		block := s.allocate(op)
		if s.insert(op.Dst, block); op.Src != 0 && block.IsMemory() {
			s.addPiece(s.object(s.space.Object(block)), op)
		}
	case assign.Move, assign.Address, assign.Load:
		if s.find(op.Dst); op.Move.IsFilter() && (op.Site != nil || op.Move.Kind == objects.ToStoredType) && op.Move.Pointee > typing.Code {
			s.conversions = append(s.conversions, conversion{Op: op})
		}
		s.watch(op.Src, use{op: op})
	case assign.When:
		s.find(op.Dst)
		s.watch(op.Guard[0], use{op: op})
		s.watch(op.Guard[1], use{op: op})
	case assign.Store:
		if op.Src != 0 {
			s.watch(op.Dst, use{op: op})
		}
	case assign.Block:
		buffer := &object{}
		s.watch(op.Src, use{op: op, buffer: buffer})
		s.watch(op.Dst, use{op: op, buffer: buffer, writes: true})
	case assign.Escape:
		s.link(op.Src, s.receivers[op.Reach])
	case assign.Unseen:
		s.runUnseen(op.Site, op.Foreign)
	case assign.Invoke:
		s.invoke(op)
	}
}

// find returns the node that stands for n.
func (s *Solver) find(n assign.Node) assign.Node {
	if !s.knows(n) {
		s.introduce(n, s.program.Len())
		if l, ok := s.program.LocationOf(n); ok {
			s.nodes[n].set = s.pool.Of(uint32(l))
		}
	}
	return s.root(n)
}

func (s *Solver) newNode() assign.Node { return s.find(s.program.NewNode()) }

// Set returns what n holds so far.
func (s *Solver) Set(n assign.Node) *idset.Set {
	n = s.find(n)
	return s.nodes[n].set
}

// link makes to include from.
func (s *Solver) link(from, to assign.Node) {
	if from == 0 || to == 0 {
		return
	}
	if l, constant := s.program.LocationOf(from); constant {
		s.insert(to, l)
		return
	}
	from, to = s.find(from), s.find(to)
	source := s.linksOf(from)
	if from == to || len(source.edges) > 0 && source.edges[len(source.edges)-1] == to {
		return
	}
	s.steps++
	source.edges = append(source.edges, to)
	s.newEdges++
	s.grow(to, s.nodes[from].set)
}

// A seed is a location on its way into a node. Seeds go in together, so that a
// long table does not make a set for each of its items.
type seed struct {
	node     assign.Node
	location signatures.Location
}

func (s *Solver) insert(n assign.Node, l signatures.Location) {
	if n != 0 {
		s.seeds = append(s.seeds, seed{s.find(n), l})
	}
}

func (s *Solver) addPending() {
	slices.SortFunc(s.seeds, func(a, b seed) int { return int(a.node - b.node) })
	s.steps += len(s.seeds)
	var ids []uint32
	for i, seed := range s.seeds {
		if ids = append(ids, uint32(seed.location)); i+1 == len(s.seeds) || s.seeds[i+1].node != seed.node {
			s.grow(s.root(seed.node), s.pool.Of(ids...))
			ids = ids[:0]
		}
	}
	s.seeds = s.seeds[:0]
}

func (s *Solver) grow(root assign.Node, more *idset.Set) {
	n := &s.nodes[root]
	set := s.pool.Union(n.set, more)
	if set != n.set && s.isCapped() {
		set = s.capped(set)
	}
	if set != n.set {
		n.set = set
		s.touch(root)
	}
}

func (s *Solver) watch(n assign.Node, u use) {
	if n == 0 {
		return
	}
	n = s.find(n)
	u.kind, u.filters = u.op.Kind, u.op.Move.IsFilter()
	s.linksOf(n).uses = append(s.linksOf(n).uses, u)
	if s.nodes[n].set != nil {
		s.touch(n)
	}
}
