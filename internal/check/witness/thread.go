package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A thread is one that the path has started.
type thread struct {
	deferredCall
	id   symbol
	prev *thread
}

// startThread returns a state in which the thread starts, and one in which it
// does not. An exhaustive run also follows the thread, as if it ran at once.
func (c *libraryCall) startThread(callback libc.Callback) []*state {
	callee, site, args := c.callbackCall(callback)
	if callee != nil && (c.limits.exhaustive || slices.Contains(c.task.focus, callee)) {
		started := c.memory.split(c.st)
		started.inThread = true
		c.invoke(site, callee, []invocation{{started, args}})
	}
	c.escapeArguments()
	failed := c.memory.split(c.st)
	c.decide(failed, trace.CallFailed, c.expr, trace.FromInput)
	failed.push(c.expr, c.memory.unknown(failed, interval.Of(1, 1<<31-1), trace.FromInput))
	c.retain(value{})
	if t := c.expr.Args[0].Type.Elem; callee != nil && callback.ResultTo != "" && t != nil && !t.IsAggregate() {
		id := c.memory.unknown(c.st, interval.NotNull, trace.FromInput)
		c.memory.store(c.st, c.args[0], t, survey.PointeeKey(t), id)
		c.st.threads = &thread{deferredCall{site, callee, args}, id.base, c.st.threads}
	}
	c.st.push(c.expr, constant(0))
	return []*state{c.st, failed}
}

// joinThread follows the thread whose result the call takes, as if it ran just then. It returns nil if it does not.
func (c *libraryCall) joinThread() []*state {
	if !c.model.JoinsThread() || !c.arg(c.model.OutParameter()).isSymbolic() {
		return nil
	}
	t := c.st.threads
	for t != nil && t.id != c.args[0].base {
		t = t.prev
	}
	if t == nil || !t.callee.HasCode() || t.callee.Type.Elem.Kind != syntax.PointerType {
		return nil
	}
	// The thread may have run long before, so what has ended since is no defect in it.
	st, outer, before := c.memory.split(c.st), c.joining, c.st.consistentFrom
	st.inThread, st.consistentFrom, c.joining = true, c.now(c.expr.Expanded).Clock, &joining{site: t.site}
	states := c.invoke(t.site, t.callee, []invocation{{st, t.args}})
	states, c.joining = append(states, c.joining.exited...), outer
	for _, st := range states {
		result, _ := st.take(t.site)
		st.inThread, st.consistentFrom = c.st.inThread, before
		st.slots.Truncate(c.active.base + slotsOf(c.frame.Function))
		st.stopRetaining(libc.UntilJoined)
		c.storeThrough(st, c.model.OutParameter(), c.withStep(result, trace.Assigned, c.expr))
		st.push(c.expr, constant(0))
	}
	return states
}

// A joining is a thread that is followed for its result.
type joining struct {
	site   *syntax.Expr
	exited []*state // by pthread_exit
}

// exitThread deals with a call that ends the thread with a result, and reports whether it is one.
func (c *libraryCall) exitThread() bool {
	if !c.model.ExitsThread() || len(c.args) == 0 {
		return false
	}
	result := c.args[0]
	if c.checker.isLocal(c.st, result) && result.history != nil {
		c.checker.witness(c.st, finding.DanglingReturn, trace.Use{Pointer: c.expr.Args[0], How: trace.ReturnedOut}, result, result.history.First())
	} else if c.joining != nil {
		c.joining.exited = append(c.joining.exited, yielding(c.joining.site, result, []*state{c.st})...)
	}
	return true
}
