package preanalysis

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/support/scc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// CyclesOf returns the strongly connected components of a call graph that have a cycle.
func CyclesOf(program *syntax.Program, calleesOf func(*syntax.Function) []*syntax.Function) [][]*syntax.Function {
	edges := make([][]int32, len(program.Functions))
	for _, f := range program.Functions {
		if f.Body != nil {
			for _, callee := range calleesOf(f) {
				edges[f.ID] = append(edges[f.ID], callee.ID)
			}
		}
	}
	return cyclesIn(program, edges)
}

// cyclesIn takes a graph whose first nodes are the program's functions.
func cyclesIn(program *syntax.Program, edges [][]int32) (cycles [][]*syntax.Function) {
	var roots []int32
	for _, f := range program.Functions {
		if f.Body != nil {
			roots = append(roots, f.ID)
		}
	}
	scc.Visit(len(edges), roots, func(id int32) []int32 { return edges[id] }, func(ids []int32) {
		if len(ids) > 1 || slices.Contains(edges[ids[0]], ids[0]) {
			var members []*syntax.Function
			for _, id := range ids {
				if int(id) < len(program.Functions) {
					members = append(members, program.Functions[id])
				}
			}
			cycles = append(cycles, members)
		}
	})
	return cycles
}

// sharedCallees is the length past which a list of callees is worth a node of its own.
const sharedCallees = 16

// FindCycles sets Cycles. Each long list of callees is one more node, however many calls share it.
func (s *Solved) FindCycles(outlines *outline.Outlines) {
	program := s.Names.Program
	edges, nodes := make([][]int32, len(program.Functions)), map[facts.CalleeList]int32{}
	for id, o := range outlines.ByFunction {
		if o == nil {
			continue
		}
		for _, call := range o.Calls {
			from, callees := int32(id), s.Callees(call)
			if len(callees) > sharedCallees {
				node, known := nodes[facts.ListOf(callees)]
				if !known {
					node, edges = int32(len(edges)), append(edges, nil)
					nodes[facts.ListOf(callees)] = node
				}
				if edges[id], from = append(edges[id], node), node; known {
					continue
				}
			}
			for _, callee := range callees {
				edges[from] = append(edges[from], callee.ID)
			}
		}
	}
	s.Cycles = cyclesIn(program, edges)
}
