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
// frees somewhere, and that so owns the block, or of a new block into any member. A function that then frees the
// block under another name, and returns, leaves a double free to whoever comes next. So does one that
// frees or moves the block that it read from its owner, and stores no other: the store is then that read.
type transfer struct {
	address value
	block   symbol
	key     survey.Key
	store   *trace.Step
	movedTo symbol // for a block that was read from its owner and resized, the new one
	prev    *transfer
}

// noteTransfer looks at an assignment of the run's own function, or at one that a callee makes of a new block.
func (k *checker) noteTransfer(st *state, e *syntax.Expr, to place, v value) {
	if to.slot != inMemory || !e.Type.IsPointer() || !v.isSymbolic() || !to.address.isSymbolic() || !semantics.IsLocal(e.Y.WithoutCasts()) {
		return
	}
	if holder := st.object(to.address.base); k.frame == k.root && k.isFreed(st, v) && holder.escaped && holder.kind != trace.Stack {
		k.checkUse(st, v, trace.Use{Pointer: e.Y, How: trace.Stored})
		return
	}
	key, isNew := k.program.Key(e.X), st.isHeap(v)
	isOwner := e.X.Kind != syntax.Deref && e.X.Kind != syntax.Index && k.program.IsOwner(key)
	if k.frame == k.root && (isOwner || isNew && (e.X.Field != nil || e.X.Kind == syntax.Index)) || isNew && (k.program.Destructor(e.X) != nil && !survey.AlwaysMeansBlock(e.Type) || isNode(e.Type.Elem)) {
		st.transfers = &transfer{to.address, v.base, key, k.exprStep(trace.Assigned, e, v.history), unset, st.transfers}
		st.marks.assign(k.frame.ContextAt(e.Expanded), true)
	}
}

// noteReplacement looks at a call, in the run's own function, that frees a pointer which the function
// goes on to replace. A path that returns in between leaves a double free to the next call.
func (r *run) noteReplacement(e *syntax.Expr, callee *survey.Function, call invocation) {
	for i, v := range call.args {
		held, st := e.Args[i].WithoutCasts(), call.st
		if !v.isSymbolic() || !callee.May(survey.Frees, i) || callee.May(survey.Moves, i) || e.ID == madeUp || !semantics.IsPlainLvalue(held) && !survey.IsOutput(held) || semantics.IsLocal(held) {
			continue
		}
		// A new block that is freed again is the caller's worry only if the function frees what it finds there.
		at := r.place(st, held, false)
		r.checker.noteOwner(st, at, trace.ReadOut, held)
		key, address := r.program.Key(held), at.address
		if (key.IsNamed() || survey.IsOutput(held)) && (st.isReplacing(address) || st.sourceOf(v) == trace.FromEntry && r.root.Function.IsRefilled(held)) {
			st.transfers = &transfer{address, v.base, key, r.exprStep(trace.ReadOut, held, nil), unset, st.transfers}
		}
	}
}

func (st *state) isReplacing(address value) bool {
	h := st.transfers
	for h != nil && (h.store.Kind != trace.ReadOut || h.address.base != address.base || h.address.offset != address.offset) {
		h = h.prev
	}
	return h != nil
}

// checkTransfers reports the freed blocks that their owners still hold as the function returns.
func (k *checker) checkTransfers(st *state, from *syntax.Stmt) {
	for h := st.transfers; h != nil; h = h.prev {
		owner, block := st.object(h.address.base), st.object(h.block)
		if h.movedTo != unset {
			k.checkMove(st, h, from)
			continue
		}
		if block == nil || block.end == nil || block.end.Kind != trace.Freed || block.end.Clock < h.store.Clock || !owner.escaped || owner.end != nil || owner.kind == trace.Stack {
			continue
		}
		if h.store.Kind == trace.ReadOut {
			k.checkStillHeld(st, h, h.store.Expr, from)
			continue
		}
		call := block.end.Expr
		if block.end.Frame != k.root {
			call = block.end.Frame.AncestorAt(1).Call
		}
		// If it was freed through the owner, the owner is being taken apart.
		i := slices.IndexFunc(call.Args, func(arg *syntax.Expr) bool {
			arg = arg.WithoutCasts()
			return semantics.IsLocal(arg) && st.slots.Get(k.program.Slot(arg.Var)).base == h.block
		})
		if h.store.Frame == k.root {
			i = slices.IndexFunc(call.Args, func(arg *syntax.Expr) bool { return arg.WithoutCasts().Var == h.store.Expr.Y.WithoutCasts().Var })
		}
		if i >= 0 && (k.program.IsOwner(h.key) || k.isOnlyFreedAfterJump(st, h) || isNode(h.store.Expr.Type.Elem) || h.address.index != 0) {
			k.checkStillHeld(st, h, call.Args[i], from)
		}
	}
}

// noteMove looks at a realloc, in the run's own function, of the pointer at a place.
func (k *checker) noteMove(st *state, at place, old, block value) {
	if key := k.program.Key(at.expr); at.address.isSymbolic() && old.isSymbolic() && (k.program.IsOwner(key) || at.expr.Kind == syntax.Deref) {
		st.transfers = &transfer{at.address, old.base, key, k.exprStep(trace.ReadOut, at.expr, nil), block.base, st.transfers}
	}
}

// checkMove reports an owner that is left with the old block, while the new one is freed or lost.
func (k *checker) checkMove(st *state, h *transfer, from *syntax.Stmt) {
	owner, moved, result := st.object(h.address.base), st.object(h.movedTo), st.results[len(st.results)-1].value
	isKept := moved.end == nil && (moved.escaped || result.base == h.movedTo)
	if !isKept && owner != nil && owner.escaped && owner.end == nil && owner.kind != trace.Stack && st.hasEnded(value{base: h.block}) {
		k.checkStillHeld(st, h, h.store.Expr, from)
	}
}

func (k *checker) checkStillHeld(st *state, h *transfer, freed *syntax.Expr, from *syntax.Stmt) {
	owner := st.object(h.address.base)
	stillHolds := func(c cell) bool {
		return c.isScalar() && c.key == h.key && c.value.base == h.block && !st.isOverwritten(owner, c) && !st.aliasedSince(c.havoc, c.key, argumentWord)
	}
	if owner.mayEnd == nil && slices.ContainsFunc(owner.cells, stillHolds) {
		held := value{base: h.block, history: h.store}
		k.witnessAtExit(st, finding.DoubleFree, trace.Use{Pointer: freed, How: trace.LeftBehind}, held, st.object(h.block).end, from)
	}
}

// isOnlyFreedAfterJump reports whether the block was freed under a label that only a goto leads to. The
// function's other paths then leave it to its holder, whose destructor is in code that is not given.
func (k *checker) isOnlyFreedAfterJump(st *state, h *transfer) bool {
	end := st.object(h.block).end
	return st.jumps != nil && st.jumps.Frame == k.root && st.jumps.Clock > h.store.Clock && st.jumps.Clock < end.Clock &&
		survey.FollowsExit(k.root.Function.Body, end.In(k.root))
}

// isNode reports whether t is a struct that links to others of its kind.
func isNode(t *syntax.Type) bool {
	var links func(*syntax.Type) bool
	links = func(part *syntax.Type) bool {
		return slices.ContainsFunc(part.Fields, func(f *syntax.Field) bool { return f.Type.IsPointer() && f.Type.Elem == t || links(f.Type) })
	}
	return t != nil && links(t)
}
