package inclusion

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/support/scc"
)

// collapse merges each cycle of copies into one node, and puts the nodes in topological order.
func (s *Solver) collapse() {
	// The search starts from the last node, to keep the present order where no edge says otherwise.
	slices.Reverse(s.order)
	order := make([]assign.Node, 0, len(s.order))
	s.edges, s.newEdges = 0, 0
	stamps := make([]assign.Node, len(s.nodes))
	scc.Visit(len(s.nodes), s.order, func(id assign.Node) []assign.Node {
		n := &s.nodes[id]
		kept := n.edges[:0]
		for _, to := range n.edges {
			if to = s.root(to); to != id && stamps[to] != id {
				stamps[to] = id
				kept = append(kept, to)
			}
		}
		n.edges = kept
		s.edges += len(kept)
		return kept
	}, func(cycle []assign.Node) {
		for _, other := range cycle[1:] {
			s.merge(cycle[0], other)
		}
		order = append(order, cycle[0])
	})
	slices.Reverse(order)
	s.order = order
}

func (s *Solver) merge(into, other assign.Node) {
	n, o := &s.nodes[into], &s.nodes[other]
	if o.dirty {
		s.dirty--
	}
	if len(o.edges) > len(n.edges) {
		n.edges, o.edges = o.edges, n.edges
	}
	n.set = s.pool.Union(n.set, o.set)
	n.pushed = s.pool.Intersect(n.pushed, o.pushed)
	n.edges, n.uses = append(n.edges, o.edges...), append(n.uses, o.uses...)
	*o = node{parent: into, known: true}
	s.touch(into)
}
