package witness

import (
	"math"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file applies what the library's models say of lifetimes: what a call
// opens, closes, moves and keeps, and what it runs later.

// open returns the address of a new stream, directory or other resource.
func (c *libraryCall) open() value {
	within := interval.AnyAddress
	if c.model.Fails != libc.WithNull {
		within = interval.NotNull
	}
	address := c.memory.unknown(c.st, within, trace.FromInput)
	if c.model.Fails == libc.WithNull {
		address = c.mayFail(address)
	} else {
		address.history = c.exprStep(trace.Opened, c.expr, nil)
	}
	c.st.edit(address.base).expr = c.expr
	return address
}

// openThroughArgument returns, for a function such as getaddrinfo or asprintf, a state in which it
// stores a new resource, and one in which it fails and stores nothing. Otherwise it returns nil.
func (c *libraryCall) openThroughArgument() []*state {
	m, out := c.model, c.model.OutParameter()
	if c.expr.Type.IsPointer() || !c.has(out) {
		return nil
	}
	if m.Opens == 0 && (m.Allocation(c.expr) != libc.Fresh || c.isDiscarded(c.expr)) {
		return nil
	}
	failed, errors, successes := c.memory.split(c.st), interval.AnyInteger, interval.Span{}
	if m.Fails == libc.WithNegative {
		errors, successes = interval.Of(-1, -1), interval.Of(0, math.MaxInt32)
	}
	c.decide(failed, trace.CallFailed, c.expr, trace.FromInput)
	status := c.memory.unknown(failed, errors, trace.FromInput)
	failed.assume(status.base, syntax.NotEqual, 0)
	failed.push(c.expr, status)
	c.decide(c.st, trace.FoundSomething, c.expr, trace.FromInput)
	if m.Opens == 0 {
		failed.unaskedStatus = status.base
		c.storeThrough(c.st, out, c.memory.allocate(c.st, c.expr, interval.NotNull, unknownBytes))
		c.st.push(c.expr, c.memory.unknown(c.st, successes, trace.FromInput))
		return []*state{c.st, failed}
	}
	resource := c.memory.unknown(c.st, interval.NotNull, trace.FromOutside)
	resource.history = c.exprStep(trace.Opened, c.expr, nil)
	c.st.edit(resource.base).resource = resource.base
	c.storeThrough(c.st, out, resource)
	c.st.push(c.expr, constant(0))
	return []*state{c.st, failed}
}

// borrow returns a pointer into the resource that the call is given, or null.
func (c *libraryCall) borrow() value {
	entry := c.memory.unknown(c.st, interval.AnyAddress, trace.FromInput)
	if owner := c.arg(c.model.Borrows); owner.isSymbolic() {
		o := c.st.edit(owner.base)
		o.borrowed = append(slices.Clip(o.borrowed), entry.base)
	}
	return entry
}

// close ends the resource that the call is given. Part of a mapping may be unmapped, so only its start counts.
func (c *libraryCall) close() {
	v, i := c.arg(c.model.Closes), c.model.Closes.Index()
	if o := c.st.object(v.base); v.isSymbolic() && (v.offset != 0 || v.index != 0 || o != nil && !o.isReleasable()) || c.isStandardStream(v) {
		return
	}
	c.checker.release(c.st, v, argument(c.expr.Args[i], trace.Released, c.callee), trace.Closed, c.expr)
	if o := c.st.object(v.base); o != nil {
		for _, entry := range o.borrowed {
			c.st.edit(entry).end = o.end
		}
	}
}

// isStandardStream reports whether v was read from one of the library's variables. Its memory is never freed.
func (c *libraryCall) isStandardStream(v value) bool {
	for variable, i := range c.memory.staticIndex {
		if o := c.st.object(c.st.statics.Get(i)); variable.System && o != nil && slices.ContainsFunc(o.cells, func(held cell) bool { return held.value.base == v.base }) {
			return true
		}
	}
	return false
}

// regrow is getline: the block may be replaced by a larger one, whatever its size was.
func (c *libraryCall) regrow() {
	t := c.expr.Args[c.model.Regrows.Index()].Type.Elem
	if t == nil || !t.IsPointer() {
		return
	}
	old, _, known := c.memory.recall(c.st, c.arg(c.model.Regrows), t, survey.PointeeKey(t))
	o, use := c.st.object(old.base), argument(c.expr.Args[c.model.Regrows.Index()], trace.Released, c.callee)
	switch {
	case known && old.base == unset:
		c.checker.checkSet(c.st, old, use)
	case !known || o == nil || o.kind != trace.Heap:
	case o.end != nil:
		c.checker.release(c.st, old, use, trace.Resized, c.expr)
	default:
		c.st.edit(old.base).end = c.exprStep(trace.Resized, c.expr, nil)
	}
}

// A retention is a pointer that the library goes on using.
type retention struct {
	value   value
	arg     *syntax.Expr
	callee  *survey.Function
	until   libc.Span
	holder  symbol // the resource that it is for, if it is kept until that closes
	isInput bool   // it is text that a search may find nothing in
	prev    *retention
}

// retain records the pointers that the library keeps after a call with that result.
func (c *libraryCall) retain(result value) {
	st := c.st
	for _, kept := range c.model.Retains {
		v := c.arg(kept.Arg)
		if !c.has(kept.Arg) || v.isNull() {
			continue
		}
		if kept.Until == libc.UntilReplaced {
			st.dropRetained(func(r *retention) bool { return r.callee == c.callee })
		}
		if o := st.object(v.base); o == nil || o.kind != trace.Stack && o.kind != trace.Heap {
			continue
		}
		holder := result
		if kept.Holder != 0 {
			holder = c.arg(kept.Holder)
		}
		arg := c.expr.Args[kept.Arg.Index()]
		v.history = c.exprStep(trace.Retained, arg, v.history)
		v.history.Callee = c.callee
		st.retained = &retention{v, arg, c.callee, kept.Until, holder.base, c.checker.mayBeNull(st, result), st.retained}
	}
}

func (st *state) dropRetained(drop func(*retention) bool) {
	var kept *retention
	for r := st.retained; r != nil; r = r.prev {
		if !drop(r) {
			copied := *r
			copied.prev, kept = kept, &copied
		}
	}
	st.retained = kept
}

// stopRetaining forgets the pointers that are kept until then, after a call that may have brought it about.
func (st *state) stopRetaining(until libc.Span) {
	if st.retained != nil {
		st.dropRetained(func(r *retention) bool { return r.until == until })
	}
}

// A deferredCall is one that the library is going to make.
type deferredCall struct {
	site   *syntax.Expr
	callee *survey.Function
	args   []value
}

// An exitHandler is a function that atexit or its kin registered.
type exitHandler struct {
	deferredCall
	prev *exitHandler
}

// callbackCall returns the function of a callback, if it is known, and a call of it that stands where the library's call does.
func (c *libraryCall) callbackCall(callback libc.Callback) (*survey.Function, *syntax.Expr, []value) {
	pointer := c.arg(callback.Function)
	if !pointer.isFunction() {
		return nil, nil, nil
	}
	callee := c.program.Function(c.memory.functions[-1-pointer.base])
	site := &syntax.Expr{ID: madeUp, Kind: syntax.Call, Type: callee.Type.Elem, Span: c.expr.Span, Expanded: c.expr.Expanded, ExprParts: &syntax.ExprParts{}}
	var args []value
	for _, p := range callback.Args {
		v, arg := c.memory.unknown(c.st, interval.AnyInteger, trace.FromInput), &syntax.Expr{ID: madeUp, Kind: syntax.Constant, Type: c.expr.Type, Span: c.expr.Span}
		if given := c.effects().Value(p); given.is(theArgument) {
			v, arg = c.arg(given.first.arg), c.expr.Args[given.first.arg.Index()]
		}
		args, site.Args = append(args, v), append(site.Args, arg)
	}
	return callee, site, args
}

// runExitHandlers runs the handlers that the path has registered, the latest first.
func (r *run) runExitHandlers(st *state) {
	h := st.exitHandlers
	if h == nil {
		return
	}
	st.exitHandlers = h.prev
	for _, after := range r.invoke(h.site, h.callee, []invocation{{st, h.args}}) {
		after.take(h.site)
		r.runExitHandlers(after)
	}
}
