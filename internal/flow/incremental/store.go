// Package incremental keeps the walks of a staged analysis in the cache, so that
// after an edit only those roots are walked again whose inputs have changed.
//
// A walk is kept with a digest of all that it read: the functions that it
// visited, the pre-analysis's sets for their expressions, and the objects in
// those sets. Things go by the names of package stable, and a staged walk
// depends on no other numbering, so a walk that is recalled is the one that would be made.
package incremental

import (
	"fmt"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/staged"
	"github.com/ptsannotate/ptsannotate/internal/model/stable"
	"github.com/ptsannotate/ptsannotate/internal/support/cache"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Store is a staged.Store. It holds the walks of the last run on one program, in one entry of the cache.
type Store struct {
	cache    *cache.Store
	key      cache.Key
	digests  *digester
	solution solution.Effects

	old    *decoder
	byRoot map[stable.Digest][]*entry
	used   map[*entry]*staged.Walk // nil for one that is out of date
	walks  []*staged.Walk          // of this run
	made   int64                   // the steps of those that were not recalled
}

// Open reads what the cache in a directory has for the plan. M is the machine of the driver's main
// worker, and effects the solution behind it. Options tell apart the analyses of one program.
func Open(directory string, m *machine.Machine, effects solution.Effects, plan *staged.Plan, names *stable.Names, options ...string) *Store {
	s := &Store{
		cache: cache.Open(directory), digests: newDigester(m, plan, names), solution: effects,
		byRoot: map[stable.Digest][]*entry{}, used: map[*entry]*staged.Walk{},
	}
	s.key = cache.NewKey(append([]string{"walks", stable.Program(m.Program), fmt.Sprint(s.digests.global())}, options...)...)
	if old := new(archive); s.cache.Read(s.key, old.carry) {
		s.old = newDecoder(old, m.Names, names)
		for i := range old.entries {
			root := old.names[old.entries[i].root]
			s.byRoot[root] = append(s.byRoot[root], &old.entries[i])
		}
	}
	return s
}

// Recall implements staged.Store.
func (s *Store) Recall(root *syntax.Function, applies func(*staged.Walk) bool) *staged.Walk {
	for _, e := range s.byRoot[s.digests.names.Function(root)] {
		if walk, seen := s.used[e]; seen {
			if walk != nil && applies(walk) {
				return walk
			}
			continue
		}
		walk := s.old.assumptions(e)
		if walk != nil && !applies(walk) {
			continue
		}
		if walk == nil || !s.isCurrent(e, walk) {
			s.used[e] = nil
			continue
		}
		s.used[e], s.walks = walk, append(s.walks, walk)
		return walk
	}
	return nil
}

// isCurrent completes a walk, unless something that it read has changed.
func (s *Store) isCurrent(e *entry, walk *staged.Walk) bool {
	return s.digests.inputs(walk) == e.inputs && s.old.findings(e, walk) &&
		!slices.ContainsFunc(walk.Writes, func(asked staged.WritesAsked) bool { return !asked.Holds(s.solution) })
}

// Keep implements staged.Store.
func (s *Store) Keep(walk *staged.Walk) { s.walks, s.made = append(s.walks, walk), s.made+walk.Steps+1 }

// Saving one walk takes about as long as stepsPerSaved steps, and saving fewWalks takes no time to speak of.
const stepsPerSaved, fewWalks = 30, 500

// Save puts the walks of this run in place of the last one's, unless it is quicker to make
// the new ones again next time. Call it once the driver has run.
func (s *Store) Save() {
	if s.made == 0 || s.old != nil && s.made < stepsPerSaved*int64(len(s.walks)-fewWalks) {
		return
	}
	s.old, s.byRoot, s.used = nil, nil, nil
	out := newEncoder(s.digests.m.Space, s.digests.names)
	for _, walk := range s.walks {
		out.add(walk, s.digests.inputs(walk))
	}
	s.cache.Write(s.key, out.carry)
	s.cache.Trim()
}
