package inclusion

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/ptsannotate/ptsannotate/syntax"
)

// Thousands of calls may run unknown code, and that may call thousands of
// functions. Such calls share their lists, or the call graph would be quadratic.
type calleeLists struct {
	callbacks []*syntax.Function            // sorted
	with      map[string][]*syntax.Function // by the IDs of the other callees
}

// Callees implements solution.Solution.
func (s *Solution) Callees(call *syntax.Expr) []*syntax.Function {
	state := s.StateOf(call)
	callees, unseen := state.Callees(call)
	if callees = sortedFunctions(callees); !unseen {
		return callees
	}
	lists := &state.calleeLists
	if lists.with == nil {
		lists.callbacks, lists.with = sortedFunctions(state.Callbacks), map[string][]*syntax.Function{}
	}
	var key []byte
	for _, f := range callees {
		if _, isCallback := slices.BinarySearchFunc(lists.callbacks, f, compareIDs); !isCallback {
			key = binary.AppendUvarint(key, uint64(f.ID))
		}
	}
	all, known := lists.with[string(key)]
	if !known {
		all = sortedFunctions(slices.Concat(lists.callbacks, callees))
		lists.with[string(key)] = all
	}
	return all
}

func compareIDs(a, b *syntax.Function) int { return cmp.Compare(a.ID, b.ID) }

func sortedFunctions(functions []*syntax.Function) []*syntax.Function {
	functions = slices.Clone(functions)
	slices.SortFunc(functions, compareIDs)
	return slices.Compact(functions)
}
