package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A libraryCall is a call, in one state, of a function that has a model.
type libraryCall struct {
	*run
	invocation
	expr   *syntax.Expr
	callee *survey.Function
	model  *libc.Model

	// The rest is what applying the model has found.
	returned   choices
	stores     []libraryStore
	movedBytes bool     // a copy or a fill has made all of the call's writes
	startsList libc.Arg // the va_list that it starts
}

// effects applies the model to the path.
func (c *libraryCall) effects() *libc.Call[choices] {
	return &libc.Call[choices]{
		Memory: libraryMemory{c}, Program: c.worker.library, Model: c.model, Callee: c.callee.Function, Site: c.expr, Count: len(c.args),
	}
}

// library applies the callee's model, and returns the states that it leads to.
func (r *run) library(e *syntax.Expr, callee *survey.Function, call invocation) []*state {
	r.work += 4
	c := libraryCall{run: r, invocation: call, expr: e, callee: callee, model: callee.Model}
	c.checkArguments()
	if c.st.dead || c.exitThread() {
		return nil
	}
	if states := c.joinThread(); len(states) > 0 {
		return states
	}
	if c.model.Control == libc.Exits || c.has(c.model.ExitsIf) && !c.st.bounds(c.arg(c.model.ExitsIf)).Contains(0) {
		r.runExitHandlers(c.st)
		return nil
	}
	if states, done := c.runLater(); done {
		return states
	}
	if c.has(c.model.Resizes) {
		return c.resize()
	}
	for i := range c.args {
		if i == c.model.Frees.Index() || slices.Contains(callee.Traits.Frees, i) {
			r.checker.release(c.st, c.args[i], argument(e.Args[i], trace.Released, callee), trace.Freed, e)
		}
	}
	if c.has(c.model.Closes) {
		c.close()
	}
	if c.has(c.model.Regrows) {
		c.regrow()
	}
	if states := c.openThroughArgument(); states != nil {
		return states
	}
	c.returned = c.effects().Apply()
	c.returned.null = c.returned.null && !c.seeksTerminator()
	result := c.result()
	c.write()
	c.escapeArguments()
	c.retain(result)
	if c.startsList != 0 {
		r.startArguments(c.st, c.arg(c.startsList))
	}
	if c.model.Control == libc.SetJump {
		return c.setJump()
	}
	if states := c.search(result); states != nil {
		return states
	}
	if states := c.lookUpRecord(); states != nil {
		return yielding(e, result, states)
	}
	c.noteInspection()
	c.st.push(e, result)
	return []*state{c.st}
}

func (c *libraryCall) has(a libc.Arg) bool { return a > 0 && a.Index() < len(c.args) }

func (c *libraryCall) arg(a libc.Arg) value {
	if !c.has(a) {
		return c.memory.unknown(c.st, interval.AnyInteger, trace.FromUnmodelled)
	}
	return c.args[a.Index()]
}

// runLater deals with a call that registers an exit handler or starts a thread, and reports whether it is one.
func (c *libraryCall) runLater() ([]*state, bool) {
	isJoined := func(r libc.Retention) bool { return r.Until == libc.UntilJoined }
	for _, callback := range c.model.Callbacks {
		if slices.ContainsFunc(c.model.Retains, isJoined) {
			return c.startThread(callback), true
		}
		if callback.When != libc.AtExit {
			continue
		}
		if callee, site, args := c.callbackCall(callback); callee != nil {
			c.st.exitHandlers = &exitHandler{deferredCall{site, callee, args}, c.st.exitHandlers}
			c.retain(value{})
			return yielding(c.expr, constant(0), []*state{c.st}), true
		}
	}
	return nil, false
}

func (c *libraryCall) checkArguments() {
	counted, idle := trace.Accessed, false
	if len(c.model.Counts) > 0 {
		counted = trace.Required
	}
	for _, count := range c.model.Counts {
		bounds := c.st.bounds(c.arg(count))
		idle = idle || bounds == interval.Span{}
		if bounds.Contains(0) {
			counted = trace.Accessed
		}
	}
	for i := range c.args {
		switch use := c.model.UseOf(libc.Arg(i + 1)); {
		case i == c.model.Closes.Index() && c.st.hasEnded(c.args[i]):
		case use == libc.Required, use == libc.Scanned:
			c.check(i, trace.Required)
		case use == libc.Counted && !idle:
			c.check(i, counted)
		case use == libc.Optional:
			c.check(i, trace.Accessed)
		}
	}
	if first := c.model.Format + 1; c.model.UseOf(first) == libc.Printed {
		c.checker.checkFormatted(c.expr, c.callee, c.invocation, first.Index(), trace.Required)
	}
}

func (c *libraryCall) check(i int, how trace.UseKind) {
	if c.expr.Args[i].Type.IsPointer() {
		c.checker.checkUse(c.st, c.args[i], argument(c.expr.Args[i], how, c.callee))
		// A system call reads the vectors and the lists of strings that it is given.
		if c.st.blockEnded && c.model.Fails == libc.WithNegative && (!c.callee.Overwrites(c.expr, i) || c.model.Scatter != nil || i >= len(c.callee.Type.Params)) {
			c.checker.checkHeld(c.st, c.args[i], argument(c.expr.Args[i], trace.HandedInside, c.callee), memberDepth)
		}
	}
}

// resize is realloc: either the block moves, or the result is null and the block stays.
func (c *libraryCall) resize() []*state {
	st, old := c.st, c.arg(c.model.Resizes)
	var states []*state
	if !c.callee.Traits.ReturnsNonNull {
		failed := c.memory.split(st)
		c.decide(failed, trace.ResizeFailed, c.expr, trace.FromAllocation).FoundNull = true
		nothing := number{source: trace.FromAllocation}
		if c.limits.allocations {
			nothing.failure = c.exprStep(trace.Allocated, c.expr, nil)
		}
		failed.push(c.expr, failed.newSymbol(failed.arena.numbers.Put(nothing)))
		c.decide(st, trace.ResizeWorked, c.expr, trace.FromAllocation)
		states = append(states, failed)
	}
	block := c.memory.allocate(st, c.expr, interval.NotNull, unsetBytes)
	if !old.isNull() {
		c.memory.copyBytes(st, block, old, whole, nil, nil)
	}
	c.checker.release(st, old, argument(c.expr.Args[c.model.Resizes.Index()], trace.Released, c.callee), trace.Resized, c.expr)
	if e := c.expr.Args[c.model.Resizes.Index()].WithoutCasts(); c.frame == c.root && (semantics.IsPlainLvalue(e) || survey.IsOutput(e)) {
		c.checker.noteMove(st, c.place(st, e, false), old, block)
	}
	st.push(c.expr, block)
	return slices.Insert(states, 0, st)
}

// setJump returns once directly, and once from a longjmp, after which anything may have changed.
func (c *libraryCall) setJump() []*state {
	again := c.memory.split(c.st)
	c.st.push(c.expr, constant(0))
	c.decide(again, trace.JumpedBack, c.expr, trace.FromSkipped)
	c.widen(c.frame.Function.Body, []*state{again})
	again.forget(survey.Everything, true)
	if c.model.ResumesAlike {
		again.push(c.expr, constant(0))
	} else {
		again.push(c.expr, c.memory.unknown(again, interval.Of(1, 1<<31-1), trace.FromSkipped))
	}
	return []*state{c.st, again}
}
