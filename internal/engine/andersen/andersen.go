// Package andersen is the inclusion-based engine: one answer for the whole
// program, whatever the calling context and the order of stores.
package andersen

import (
	"context"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/engine/inclusion"
	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/support/cache"
)

// Solve analyses a program, whose objects it numbers anew. If it is given the directory
// of a cache, an edit that moves no pointer in a new way needs no new solution.
func Solve(ctx context.Context, program *assign.Program, cacheDirectory string) (solution.Effects, error) {
	solved, err := inclusion.SolveReduced(ctx, program, cache.Open(cacheDirectory))
	if err != nil {
		return nil, err
	}
	return &effects{Solution: solved, writes: map[*inclusion.State]*writes{}}, nil
}
