package inclusion

import (
	"context"
	"fmt"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/flow/budget"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/model/stable"
	"github.com/ptsannotate/ptsannotate/internal/support/cache"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
)

// SolveReduced is SolveProgram without order, on the reduction of a program. With a store,
// it keeps the solution there, and takes the last one again if the reduction has not changed.
func SolveReduced(ctx context.Context, program *assign.Program, store *cache.Store) (*Solution, error) {
	reduction := program.Reduce()
	nameTheRest(program.Names)
	solved, err := recallOrSolve(ctx, reduction, store)
	if err != nil {
		return nil, err
	}
	if solved.Capped {
		budget.NoteCapped(ctx, program.Open)
	}
	endOfSolution(program.Names) // as an archive does, so that later numbers are the same with no cache
	reduction.Finish()
	solved.Program = program
	if solved.Early.expand(reduction); solved.Late != solved.Early {
		solved.Late.expand(reduction)
	}
	return solved, nil
}

func recallOrSolve(ctx context.Context, reduction *assign.Reduction, store *cache.Store) (*Solution, error) {
	program := reduction.Program
	if store == nil {
		return solveAll(ctx, program, false, nil)
	}
	key := cache.NewKey("solution", stable.Program(program.Names.Program), fmt.Sprint(tuning.From(ctx).MaxSet, budget.Halvings(ctx, program.Open), program.Open))
	fingerprint := reduction.Fingerprint()
	if old := (&archive{Fingerprint: fingerprint, program: program}); store.Read(key, old.carry) && old.isCurrent() {
		return old.restore(), nil
	}
	j := &journal{seen: map[externalName]bool{}}
	solved, err := solveAll(ctx, program, false, j)
	if err == nil {
		store.Write(key, newArchive(fingerprint, solved, j).carry)
		store.Trim()
	}
	return solved, err
}

// expand makes the state of a reduction one of its original.
func (s *State) expand(r *assign.Reduction) {
	program := r.Original
	sets, known := make([]*idset.Set, program.Len()), make([]bool, program.Len())
	for n := range assign.Node(program.Len()) {
		same, reduced := r.Same(n)
		if l, constant := program.LocationOf(same); constant && same != n {
			sets[n] = s.pool.Of(uint32(l))
		} else if !constant && s.Knows(reduced) {
			sets[n], known[n] = s.sets[reduced], true
		}
	}
	s.program, s.sets, s.known = program, sets, known
	for _, body := range program.All() {
		for i := 0; i < len(body.Ops) && s.running[body.Func]; i++ {
			if op := &body.Ops[i]; op.IsOnlyAnEdge() && !slices.Contains(s.callees[op.Site], op.Call.Callee) {
				s.callees[op.Site] = append(slices.Clip(s.callees[op.Site]), op.Call.Callee)
			}
		}
	}
}
