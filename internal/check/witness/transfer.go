package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A transfer is a store that gives a block an owner. A function that then frees the block under another name, and
// returns, leaves a double free to whoever comes next. So does one that frees or moves the block that it read from
// its owner, and stores no other: the store is then that read.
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
	if k.mayHandOver(e, st.isHeap(v) && !k.isInAllocator(st.object(v.base))) {
		st.transfers = &transfer{to.address, v.base, k.program.Key(e.X), k.exprStep(trace.Assigned, e, v.history), unset, st.transfers}
		st.marks.assign(k.frame.ContextAt(e.Expanded), true)
	}
}

// isInAllocator reports whether the run is still in the call that made the block, where a store is that call's own bookkeeping.
func (k *checker) isInAllocator(block *object) bool {
	return k.frame != k.root && block.frame.IsIn(k.frame.AncestorAt(1))
}

// mayHandOver reports whether the assignment may give its block an owner. In a callee, only a list or a destructor shows that.
func (k *checker) mayHandOver(e *syntax.Expr, isNewBlock bool) bool {
	switch to := e.X; {
	case isNewBlock && (isNode(e.Type.Elem) || k.program.Destructor(to) != nil && !survey.AlwaysMeansBlock(e.Type)):
		return true
	case k.frame != k.root || to.Kind == syntax.Deref:
		return false
	case to.Kind == syntax.Index:
		return isNewBlock
	default:
		return k.program.IsOwner(k.program.Key(to)) || isNewBlock && to.Field != nil
	}
}

// noteReplacement looks at a call, in the run's own function, that frees a pointer which the function
// goes on to replace. A path that returns in between leaves a double free to the next call.
func (r *run) noteReplacement(e *syntax.Expr, callee *survey.Function, call invocation) {
	for i, v := range call.args {
		held, st := e.Args[i].WithoutCasts(), call.st
		isInMemory := semantics.IsPlainLvalue(held) && !semantics.IsLocal(held) || survey.IsOutput(held)
		if !v.isSymbolic() || !callee.May(survey.Frees, i) || callee.May(survey.Moves, i) || e.ID == madeUp || !isInMemory {
			continue
		}
		at := r.place(st, held, false)
		r.checker.noteOwner(st, at, trace.ReadOut, held)
		// A new block that is freed again is the caller's worry only if the function frees what it finds there.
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
			// To free an output and return at once is what a function does that can also destroy it.
			if h.key.IsNamed() || k.hasGuessedSince(st, h.store) {
				k.checkStillHeld(st, h, h.store.Expr, from)
			}
			continue
		}
		call := block.end.Expr
		if block.end.Frame != k.root {
			call = block.end.Frame.AncestorAt(1).Call
		}
		// If it was freed through the owner, the owner is being taken apart.
		i := slices.IndexFunc(call.Args, func(arg *syntax.Expr) bool { return k.isOwnName(st, arg.WithoutCasts(), h) })
		isListed := isNode(h.store.Expr.Type.Elem) || h.address.index != 0
		if i >= 0 && (k.program.IsOwner(h.key) || (isListed || k.isOnlyFreedAfterJump(st, h)) && !st.isParentLink(h)) {
			k.checkStillHeld(st, h, call.Args[i], from)
		}
	}
}

// hasGuessedSince reports whether the run's own function has made a guess after the step.
func (k *checker) hasGuessedSince(st *state, s *trace.Step) bool {
	d := st.path
	for d != nil && d.Clock > s.Clock && d.Frame != k.root {
		d = d.Prev
	}
	return d != nil && d.Clock > s.Clock
}

// isOwnName reports whether e is the local by which the run's function knows the block of h.
func (k *checker) isOwnName(st *state, e *syntax.Expr, h *transfer) bool {
	if h.store.Frame == k.root {
		return e.Var == h.store.Expr.Y.WithoutCasts().Var
	}
	return semantics.IsLocal(e) && st.slots.Get(k.program.Slot(e.Var)).base == h.block
}

// noteMove looks at a realloc, in the run's own function, of the pointer at a place.
func (k *checker) noteMove(st *state, at place, old, block value) {
	if key := k.program.Key(at.expr); at.address.isSymbolic() && old.isSymbolic() && (k.program.IsOwner(key) || survey.IsOutput(at.expr)) {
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
	return hasField(t, func(f *syntax.Field) bool { return f.Type.IsPointer() && f.Type.Elem == t })
}

// isParentLink reports whether h went into another node's link, which the block has not set for itself as a new entry of a list does.
func (st *state) isParentLink(h *transfer) bool {
	e := h.store.Expr
	return hasField(e.Type.Elem, func(f *syntax.Field) bool { return f == e.X.Field }) &&
		!slices.ContainsFunc(st.object(h.block).cells, func(c cell) bool { return c.kind == written && c.key == h.key })
}

func hasField(t *syntax.Type, isSuch func(*syntax.Field) bool) bool {
	return t != nil && slices.ContainsFunc(t.Fields, func(f *syntax.Field) bool { return isSuch(f) || hasField(f.Type, isSuch) })
}
