package inclusion

import (
	"math/bits"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/support/dense"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/internal/support/scc"
)

// A graph is the nodes and the copies between them. Most of a solver's time goes
// in waiting for memory, so what is read of an edge's target is kept apart from the rest.
type graph struct {
	nodes []node
	pages []*[pageLength]links // which, unlike one slice, need no copying as they grow
	order []assign.Node        // known nodes, sources first as of the last collapse

	dirtyBits       []uint64 // by place in order: the edges and moves of the node lag behind its set
	dirty           int      // how many
	edges, newEdges int

	// These are kept from one collapse to the next, for their room.
	adjacency  adjacency
	search     scc.Search[assign.Node]
	spareOrder []assign.Node
}

type node struct {
	set    *idset.Set
	parent assign.Node // the node that it was merged into, or 0
	rank   int32       // its place in order, from 1; 0 until some operation names it
}

type links struct {
	pushed *idset.Set
	edges  []assign.Node
	uses   []use
	queued bool // its uses other than moves lag behind its set
}

const pageLength = 256

func (g *graph) linksOf(known assign.Node) *links {
	return &g.pages[uint32(known)/pageLength][uint32(known)%pageLength]
}

func (g *graph) knows(n assign.Node) bool { return int(n) < len(g.nodes) && g.nodes[n].rank != 0 }

// introduce puts n, one of so many nodes, last in the order.
func (g *graph) introduce(n assign.Node, count int) {
	if int(n) >= len(g.nodes) {
		size := max(count+count/4, 2*len(g.nodes))
		g.nodes = append(make([]node, 0, size), g.nodes...)[:size]
		g.pages = append(g.pages, make([]*[pageLength]links, size/pageLength+1-len(g.pages))...)
		g.dirtyBits = append(g.dirtyBits, make([]uint64, size/64+1-len(g.dirtyBits))...)
	}
	if page := &g.pages[n/pageLength]; *page == nil {
		*page = new([pageLength]links)
	}
	g.order = dense.Append(g.order, n)
	g.nodes[n].rank = int32(len(g.order))
}

func (g *graph) root(n assign.Node) assign.Node {
	for parent := g.nodes[n].parent; parent != 0; parent = g.nodes[n].parent {
		if grandparent := g.nodes[parent].parent; grandparent != 0 {
			g.nodes[n].parent = grandparent
		}
		n = parent
	}
	return n
}

func (g *graph) touch(root assign.Node) {
	at := uint32(g.nodes[root].rank - 1)
	if word, bit := &g.dirtyBits[at/64], uint64(1)<<(at%64); *word&bit == 0 {
		*word |= bit
		g.dirty++
	}
}

// takeDirty cleans and returns the first dirty node from a place in the order on, or 0.
func (g *graph) takeDirty(from int) (n assign.Node, next int) {
	for i, skip := from/64, from%64; g.dirty > 0 && i*64 < len(g.order); i, skip = i+1, 0 {
		if word := g.dirtyBits[i] >> skip << skip; word != 0 {
			at := bits.TrailingZeros64(word)
			g.dirtyBits[i] &^= 1 << at
			g.dirty--
			return g.order[i*64+at], i*64 + at + 1
		}
	}
	return 0, 0
}

// collapse merges each cycle of copies into one node, and puts the nodes in topological order.
func (g *graph) collapse(pool *idset.Pool) {
	var dirty []assign.Node
	for n, next := g.takeDirty(0); n != 0; n, next = g.takeDirty(next) {
		dirty = append(dirty, n)
	}
	// The search starts from the last node, to keep the present order where no edge says otherwise.
	slices.Reverse(g.order)
	order := g.spareOrder[:0]
	g.listEdges()
	g.edges, g.newEdges = len(g.adjacency.targets), 0
	g.search.Visit(len(g.nodes), g.order, g.adjacency.of, func(cycle []assign.Node) {
		for _, other := range cycle[1:] {
			g.merge(cycle[0], other, pool)
		}
		if order = dense.Append(order, cycle[0]); len(cycle) > 1 {
			dirty = append(dirty, cycle[0])
		}
	})
	slices.Reverse(order)
	g.order, g.spareOrder = order, g.order
	for i, n := range order {
		g.nodes[n].rank = int32(i + 1)
	}
	for _, n := range dirty {
		g.touch(g.root(n))
	}
}

// An adjacency is the edges of all nodes in one piece, through which a search finds its way without waiting for memory.
type adjacency struct {
	starts  []int32 // by node, in targets
	targets []assign.Node
	stamps  []assign.Node // by node, the last that has an edge to it
}

func (a *adjacency) of(n assign.Node) []assign.Node { return a.targets[a.starts[n]:a.starts[n+1]] }

// listEdges fills in the adjacency. On the way it points each edge at a root, and drops repeated ones.
func (g *graph) listEdges() {
	a := &g.adjacency
	a.starts, a.stamps = dense.Zeroed(a.starts, len(g.nodes)+1), dense.Zeroed(a.stamps, len(g.nodes))
	a.targets = slices.Grow(a.targets[:0], g.edges+g.newEdges)
	for id := range assign.Node(len(g.nodes)) {
		if page := g.pages[id/pageLength]; page != nil && len(page[id%pageLength].edges) > 0 {
			n := &page[id%pageLength]
			kept := n.edges[:0]
			for _, to := range n.edges {
				if to = g.root(to); to != id && a.stamps[to] != id {
					a.stamps[to] = id
					kept, a.targets = append(kept, to), append(a.targets, to)
				}
			}
			n.edges = kept
		}
		a.starts[id+1] = int32(len(a.targets))
	}
}

func (g *graph) merge(into, other assign.Node, pool *idset.Pool) {
	g.nodes[into].set = pool.Union(g.nodes[into].set, g.nodes[other].set)
	g.nodes[other].set, g.nodes[other].parent = nil, into
	n, o := g.linksOf(into), g.linksOf(other)
	if len(o.edges) > len(n.edges) {
		n.edges, o.edges = o.edges, n.edges
	}
	n.pushed = pool.Intersect(n.pushed, o.pushed)
	n.edges, n.uses = append(n.edges, o.edges...), append(n.uses, o.uses...)
	*o = links{}
}
