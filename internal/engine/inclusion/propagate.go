package inclusion

import (
	"context"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// Solve runs until nothing changes. Sets travel as far as they can before
// memory is touched, so that loads and stores see few large differences.
func (s *Solver) Solve(ctx context.Context) error {
	for s.isUnsettled() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if s.givesUp() {
			s.activate()
			return nil
		}
		if s.isOverBudget() {
			if s.restarts {
				return nil
			}
			s.capSets(maxSet)
		}
		s.activate()
		s.copyBlocks()
		s.addPending()
		if s.newEdges > s.edges/8+64 {
			s.collapse(s.pool)
			if s.restarts && s.edges > s.edgeLimit {
				s.limit = 0
			}
		}
		for i := 0; i < sweepsPerRound && s.dirty > 0; i++ {
			s.sweep()
		}
		for _, step := range s.deferred {
			step()
		}
		s.deferred = nil
		s.applyUses(ctx)
		s.releaseOverflow()
		s.tidy()
		if !s.isUnsettled() {
			s.refilter()
		}
		if !s.isUnsettled() {
			s.types.Settle()
			s.refilter()
		}
		if !s.isUnsettled() {
			s.relaxFilters()
		}
	}
	return ctx.Err()
}

func (s *Solver) isUnsettled() bool {
	return s.dirty+len(s.queue)+len(s.entering)+len(s.pending)+len(s.seeds)+len(s.unreleased) > 0
}

func (s *Solver) sweep() {
	for id, next := assign.Node(0), 0; !s.isOverBudget(); s.push(id) {
		if id, next = s.takeDirty(next); id == 0 {
			return
		}
	}
}

func (s *Solver) push(id assign.Node) {
	n, set := s.linksOf(id), s.nodes[id].set
	if news := s.pool.Minus(set, n.pushed); news != nil {
		n.pushed = set
		s.steps += len(n.edges)
		for _, to := range n.edges {
			if to = s.root(to); s.nodes[to].set == nil {
				s.grow(to, set)
			} else {
				s.grow(to, news)
			}
		}
	}
	for i := range n.uses {
		switch u := &n.uses[i]; {
		case u.seen == set:
		case u.moves():
			s.grow(s.root(u.op.Dst), s.moved(s.pool.Minus(set, u.seen), u.op))
			u.seen = set
		case !n.queued:
			n.queued = true
			s.queue = append(s.queue, id)
		}
	}
}

func (s *Solver) moved(set *idset.Set, op *assign.Op) *idset.Set {
	if op.Kind == assign.Address {
		return s.pool.Minus(set, s.numbers)
	}
	if op.Move.Kind == objects.ToChunks {
		return s.toChunks(set, op)
	}
	if op.Move.IsFilter() {
		return s.filtered(set, op)
	}
	all := set
	set = s.pool.Minus(all, s.strings)
	key := moveKey{set, op.Move}
	result, ok := s.moves[key]
	if !ok {
		s.steps += set.Len()
		ids := s.scratch[:0]
		var buffer [2]signatures.Location
		for l := range set.All {
			for _, to := range s.program.Apply(op.Move, signatures.Location(l), buffer[:0]) {
				ids = append(ids, uint32(s.limitPlaces(to)))
			}
		}
		result, s.scratch = s.pool.Of(ids...), ids
		s.moves[key] = result
	}
	return s.pool.Union(result, s.pool.Minus(all, set))
}

func (s *Solver) applyUses(ctx context.Context) {
	queue := s.queue
	s.queue = nil
	// Every use takes the sets as they are now, so that equal ones share their work.
	sets := make([]*idset.Set, len(queue))
	for i, id := range queue {
		s.linksOf(id).queued = false
		sets[i] = s.nodes[id].set
	}
	for i, id := range queue {
		if ctx.Err() != nil || s.givesUp() || s.restarts && s.isOverBudget() {
			return
		}
		if s.isOverBudget() {
			s.capSets(maxSet)
		}
		for j := 0; j < len(s.linksOf(id).uses); j++ {
			u := &s.linksOf(id).uses[j]
			if u.moves() {
				continue
			}
			news := s.pool.Minus(s.pool.Minus(sets[i], u.seen), s.strings)
			if u.seen = sets[i]; news != nil {
				s.apply(*u, news)
				s.copyBlocks()
			}
		}
	}
}

func (s *Solver) apply(u use, news *idset.Set) {
	if s.types.DeclaredOnly && u.op.IsUntyped() {
		return
	}
	switch op := u.op; op.Kind {
	case assign.Load:
		s.load(news, op)
	case assign.Store:
		s.store(news, op)
	case assign.Block:
		s.block(news, u)
	case assign.When:
		if s.pool.Meet(s.pool.Minus(s.Set(op.Guard[0]), s.pool.Of(uint32(signatures.NullLocation))), s.Set(op.Guard[1])) {
			s.link(op.Src, op.Dst)
		}
	case assign.Escape:
		s.release(news, op)
	case assign.Allocate:
		s.cut(news, op, u.buffer)
	case assign.Invoke:
		s.dispatch(news, op)
	}
}

// tidy lets go of the sets that no node holds any more.
func (s *Solver) tidy() {
	if s.pool.Words < leastTidied+2*s.liveWords {
		return
	}
	s.pool.Forget()
	clear(s.moves)
	clear(s.shared)
	clear(s.grouped)
	for _, id := range s.order {
		n := s.linksOf(id)
		s.nodes[id].set, n.pushed = s.pool.Keep(s.nodes[id].set), s.pool.Keep(n.pushed)
		for i := range n.uses {
			n.uses[i].seen = s.pool.Keep(n.uses[i].seen)
		}
	}
	s.liveWords = s.pool.Words
}
