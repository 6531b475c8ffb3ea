package preanalysis

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/support/scc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// CyclesOf returns the strongly connected components of a call graph that have a cycle.
func CyclesOf(program *syntax.Program, calleesOf func(*syntax.Function) []*syntax.Function) [][]*syntax.Function {
	edges := make([][]int32, len(program.Functions))
	var roots []int32
	for _, f := range program.Functions {
		if f.Body != nil {
			roots = append(roots, f.ID)
			for _, callee := range calleesOf(f) {
				edges[f.ID] = append(edges[f.ID], callee.ID)
			}
		}
	}
	var cycles [][]*syntax.Function
	scc.Visit(len(edges), roots, func(id int32) []int32 { return edges[id] }, func(ids []int32) {
		if len(ids) > 1 || slices.Contains(edges[ids[0]], ids[0]) {
			members := make([]*syntax.Function, len(ids))
			for i, id := range ids {
				members[i] = program.Functions[id]
			}
			cycles = append(cycles, members)
		}
	})
	return cycles
}
