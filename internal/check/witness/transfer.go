package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A transfer is a store of a pointer into a member or a global that the program
// frees somewhere, and that so owns the block. A function that then frees the
// block under another name, and returns, leaves a double free to whoever comes next.
type transfer struct {
	address value
	block   symbol
	key     survey.Key
	store   *trace.Step
	prev    *transfer
}

// noteTransfer looks at an assignment of the run's own function.
func (k *checker) noteTransfer(st *state, e *syntax.Expr, to place, v value) {
	if k.frame != k.root || to.slot != inMemory || !e.Type.IsPointer() || !v.isSymbolic() || !to.address.isSymbolic() || !semantics.IsLocal(e.Y.WithoutCasts()) {
		return
	}
	if key := k.program.Key(e.X); e.X.Kind != syntax.Deref && e.X.Kind != syntax.Index && k.program.IsOwner(key) {
		st.transfers = &transfer{to.address, v.base, key, k.exprStep(trace.Assigned, e, v.history), st.transfers}
	}
}

// checkTransfers reports the freed blocks that their owners still hold as the function returns.
func (k *checker) checkTransfers(st *state, from *syntax.Stmt) {
	for h := st.transfers; h != nil; h = h.prev {
		owner, block := st.object(h.address.base), st.object(h.block)
		if block == nil || block.end == nil || block.end.Kind != trace.Freed || block.end.Clock < h.store.Clock || !owner.escaped || owner.end != nil || owner.kind == trace.Stack {
			continue
		}
		call := block.end.Expr
		if block.end.Frame != k.root {
			call = block.end.Frame.AncestorAt(1).Call
		}
		// If it was freed through the owner, the owner is being taken apart.
		i := slices.IndexFunc(call.Args, func(arg *syntax.Expr) bool { return arg.WithoutCasts().Var == h.store.Expr.Y.WithoutCasts().Var })
		stillHolds := func(c cell) bool {
			return c.kind == written && c.key == h.key && c.value.base == h.block && !st.isOverwritten(owner, c) && !st.aliasedSince(c.havoc, c.key, argumentWord)
		}
		if i >= 0 && owner.mayEnd == nil && slices.ContainsFunc(owner.cells, stillHolds) {
			held := value{base: h.block, history: h.store}
			if c := k.witness(st, finding.DoubleFree, trace.Use{Pointer: call.Args[i], How: trace.LeftBehind}, held, block.end); c != nil {
				c.Extent, c.Exit = syntax.Extent{Start: from.Expanded.End - 1, End: from.Expanded.End}, from
			}
		}
	}
}
