package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// isLocal reports whether v points into the current frame.
func (k *checker) isLocal(st *state, v value) bool {
	o := st.object(v.base)
	return o != nil && o.kind == trace.Stack && o.frame == k.frame
}

// checkResult reports a result that leads into the dying frame. It returns the
// new objects that the result leads to.
func (k *checker) checkResult(st *state, from *syntax.Stmt) []symbol {
	e := from.Expr
	if from.Kind != syntax.Return || e == nil || !e.Type.IsPointer() && !e.Type.IsAggregate() {
		return nil
	}
	if v := st.results[len(st.results)-1].value; k.frame == k.root && e.Type.IsPointer() && k.isFreed(st, v) {
		k.checkUse(st, v, trace.Use{Pointer: e, How: trace.ReturnedOut})
		return nil
	}
	var holders []symbol
	u := trace.Use{Pointer: e, How: trace.ReturnedOut}
	queue := []value{st.results[len(st.results)-1].value}
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		o := st.object(v.base)
		if k.isLocal(st, v) && v.history != nil {
			if i > 0 {
				u.How = trace.ReturnedInside
			}
			k.witness(st, finding.DanglingReturn, u, v, v.history.First())
			return holders
		}
		if o == nil || o.kind == trace.Stack || o.end != nil || !o.frame.IsIn(k.frame) || slices.Contains(holders, v.base) {
			continue
		}
		holders = append(holders, v.base)
		for _, c := range o.cells {
			if c.kind == written && c.value.isSymbolic() && !st.changedSince(o, c.havoc, c.key) {
				queue = append(queue, c.value)
			}
		}
	}
	k.noteSafeUse(st, e)
	return holders
}

// An escapingStore is a store of a local's address into memory that may outlive it.
type escapingStore struct {
	address  value
	cell     cell
	frame    *trace.Frame // the local's
	calls    int32        // that the path had made by then
	passedOn bool         // the memory has since been passed to a function
	released bool         // and to one that may free it
	prev     *escapingStore
}

// markPassed returns the escapingStores, with those marked whose memory the call's arguments lead to.
func (call invocation) markPassed(d *escapingStore, callee *survey.Function) *escapingStore {
	if d == nil {
		return nil
	}
	marked := *d
	marked.prev = call.markPassed(d.prev, callee)
	marked.passedOn = d.passedOn || slices.ContainsFunc(call.args, func(v value) bool {
		return call.st.leadsTo(call.st.object(v.base), call.st.object(d.address.base), memberDepth+1)
	})
	for i, v := range call.args {
		marked.released = marked.released || v.base == d.address.base && callee.May(survey.Frees, i)
	}
	if marked == *d {
		return d
	}
	return &marked
}

// noteListHead marks a local struct whose address is compared, as the head of a circular list is by a walk over it.
func (st *state) noteListHead(v value) {
	if o := st.object(v.base); o != nil && o.kind == trace.Stack && !o.isListHead && o.variable != nil && o.variable.Type.Kind == syntax.StructType {
		st.edit(v.base).isListHead = true
	}
}

// checkEscapes reports addresses in the dying frame that other memory still
// holds, except for the objects in reported.
func (k *checker) checkEscapes(st *state, from *syntax.Stmt, reported []symbol) {
	var outer []*escapingStore
	d := st.escapingStores
	for ; d != nil && d.cell.value.history.Clock > k.frame.Started; d = d.prev {
		if d.frame != k.frame {
			outer = append(outer, d)
		} else if !slices.Contains(reported, d.address.base) {
			k.checkEscapingStore(st, d, from)
		}
	}
	for _, kept := range slices.Backward(outer) {
		copied := *kept
		copied.prev, d = d, &copied
	}
	st.escapingStores = d
}

func (k *checker) checkEscapingStore(st *state, d *escapingStore, from *syntax.Stmt) {
	store := d.cell.value.history
	holder := st.object(d.address.base)
	if store.Expr == nil {
		return
	}
	v, known := k.reread(st, d)
	switch {
	case holder.end != nil, known && !k.isLocal(st, v):
		k.noteSafeUse(st, store.Expr)
	case holder.kind == trace.External && st.aliasedSince(d.cell.havoc, d.cell.key, argumentWord):
		// The link may have been undone through another pointer to the same node.
	case holder.kind != trace.Static && st.object(d.cell.value.base).isListHead:
		// The walk has dealt with every node, though the search cannot tell which those are.
	case d.released:
		// Whether a destructor frees the holder at once is its own business.
	case holder.kind == trace.Heap && st.holds(d.cell.value, d.address):
		// The block belongs to the local, and only points back to it.
	case known && v.history.Follows(store):
		if c := k.witnessAtExit(st, finding.DanglingEscape, trace.Use{Pointer: store.Expr, How: trace.LeftBehind}, v, store, from); c != nil {
			c.PassedOn = holder.kind != trace.Static && d.passedOn
		}
	case !known && store.Frame == k.frame && d.cell.key.IsNamed() && !st.wasReplaced(d) && !st.isOverwritten(holder, d.cell) && !st.aliasedSince(d.cell.havoc, d.cell.key, argumentWord):
		// Only code that is not given can have taken it back. It did not, if another path does that itself,
		// or if the variable is the program's own.
		if c := k.witnessAtExit(st, finding.DanglingEscape, trace.Use{Pointer: store.Expr, How: trace.LeftBehind}, d.cell.value, store, from); c != nil {
			c.PassedOn = holder.kind != trace.Static || !holder.variable.Defined || holder.variable.Addressed
		}
	}
}

// witnessAtExit records that the frame is left, by the statement from, while v is still stored.
func (k *checker) witnessAtExit(st *state, rule finding.Rule, u trace.Use, v value, origin *trace.Step, from *syntax.Stmt) *trace.Candidate {
	c := k.witness(st, rule, u, v, origin)
	if c != nil {
		c.Extent, c.Exit = syntax.Extent{Start: from.Expanded.End - 1, End: from.Expanded.End}, from
	}
	return c
}

// checkRetained reports the dying frame's addresses that the library still uses.
func (k *checker) checkRetained(st *state, from *syntax.Stmt) {
	for kept := st.retained; kept != nil; kept = kept.prev {
		switch holder := (value{base: kept.holder}); {
		case !k.isLocal(st, kept.value), kept.until == libc.UntilReplaced:
		case kept.until == libc.UntilClosed && (!holder.isSymbolic() || st.hasEnded(holder) || st.number(kept.holder).High == 0):
			k.noteSafeUse(st, kept.arg)
		default:
			k.witnessAtExit(st, finding.DanglingEscape, argument(kept.arg, trace.LeftBehind, kept.callee), kept.value, kept.value.history, from)
		}
	}
}

// holds reports whether the path stored a pointer to the target's object in the holder's.
func (st *state) holds(holder, target value) bool {
	return slices.ContainsFunc(st.object(holder.base).cells, func(c cell) bool { return c.value.base == target.base })
}

// wasReplaced reports whether anything but code that is not given has written over the store.
func (st *state) wasReplaced(d *escapingStore) bool {
	for _, c := range slices.Backward(st.object(d.address.base).cells) {
		if c.overlaps(d.address.offset, 1) && c.kind != seen && (c.kind != unknownBytes || c.source != trace.FromOutside) {
			return c.value.base != d.cell.value.base
		}
	}
	return false
}

// checkBlockEnd reports a local whose block ends while a thread or the library has its address, or just after
// that was stored outside the frame. With no call since, the store can only be meant for one that comes too late.
func (k *checker) checkBlockEnd(st *state, local symbol, block *syntax.Stmt) {
	for kept := st.retained; kept != nil; kept = kept.prev {
		if kept.value.base == local && (kept.until == libc.UntilJoined || kept.until == libc.UntilExit) {
			k.witnessAtExit(st, finding.DanglingEscape, argument(kept.arg, trace.LeftBehind, kept.callee), kept.value, kept.value.history, block)
		}
	}
	for d := st.escapingStores; d != nil && d.calls == st.calls; d = d.prev {
		store := d.cell.value.history
		if d.cell.value.base != local || store.Expr == nil || st.object(local).isListHead || st.object(d.address.base).kind == trace.Stack {
			continue
		}
		if v, known := k.reread(st, d); known && v.base == local && !st.aliasedSince(d.cell.havoc, d.cell.key, argumentWord) {
			k.witnessAtExit(st, finding.DanglingEscape, trace.Use{Pointer: store.Expr, How: trace.LeftBehind}, v, store, block)
		}
	}
}

// reread returns what the memory of the store holds now.
func (k *checker) reread(st *state, d *escapingStore) (value, bool) {
	t := &syntax.Type{Kind: syntax.PointerType, Size: d.cell.size, Elem: argumentWord.Elem}
	v, _, known := k.memory.recall(st, d.address, t, d.cell.key)
	return v, known
}
