package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/pool"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An invocation is one state at a call, with its arguments.
type invocation struct {
	st   *state
	args []value
}

// call runs a call whose operands have been resolved.
func (r *run) call(e *syntax.Expr, states []*state) []*state {
	var (
		callees []*survey.Function
		groups  [][]invocation
		done    []*state
	)
	add := func(callee *survey.Function, call invocation) {
		i := slices.Index(callees, callee)
		if i < 0 {
			i = len(callees)
			callees, groups = append(callees, callee), append(groups, r.memory.arena.calls.Room(len(states)))
		}
		groups[i] = append(groups[i], call)
	}
	for _, st := range states {
		pointer := r.value(st, e.X)
		call := invocation{st, st.arena.values.Room(len(e.Args))}
		for _, arg := range e.Args {
			call.args = append(call.args, r.value(st, arg))
		}
		if (isFailedAssertion(e, call) || r.isComplaint(e)) && (e.Callee() == nil || r.program.Function(e.Callee()).Model == nil) {
			r.assumeReturn(st, e).Control = nil
		}
		if e.Callee() == nil {
			r.checker.checkUse(st, pointer, trace.Use{Pointer: e.X, How: trace.Called})
		}
		switch targets := r.program.Targets(e); {
		case st.dead:
		case pointer.isFunction():
			add(r.program.Function(r.memory.functions[-1-pointer.base]), call)
		case len(targets) == 1:
			add(targets[0], call)
		case len(r.targetsToFollow(e, targets)) == 0:
			done = append(done, r.skip(e, targets, call))
		default:
			for _, target := range r.targetsToFollow(e, targets) {
				twin := r.memory.split(st)
				r.decide(twin, trace.ChoseCallee, e.X, max(st.sourceOf(pointer), trace.FromSkipped)).Callee = target
				add(target, invocation{twin, call.args})
			}
		}
	}
	for i, callee := range callees {
		done = r.pruner.join(done, r.invoke(e, callee, groups[i]))
	}
	return living(done)
}

// mayNotReturn reports whether e is a call that may end the program or jump away. In an assertion, unknown code may too.
func (r *run) mayNotReturn(e *syntax.Expr, inAssertion bool) bool {
	if e = e.WithoutCasts(); e.Kind == syntax.Comma {
		return r.mayNotReturn(e.Y, inAssertion)
	}
	if e.Kind != syntax.Call || e.Callee() == nil {
		return e.Kind == syntax.Call
	}
	callee := r.program.Function(e.Callee())
	if callee.Model != nil {
		return callee.Model.ExitsIf != 0 && callee.Model.MayExit(e)
	}
	return callee.MayExit || inAssertion && !callee.HasCode()
}

// isFailedAssertion reports whether a call is told that a condition is false or a pointer null, as a test framework's functions are.
func isFailedAssertion(e *syntax.Expr, call invocation) bool {
	for i, arg := range e.Args {
		v, inner := call.args[i], arg.WithoutCasts()
		isCondition := semantics.IsTest(inner) || inner.Type.IsPointer() && !arg.Type.IsPointer()
		if isCondition && v.isConstant() && (v.offset == 0 || survey.AsksForNull(inner)) {
			return true
		}
	}
	return false
}

// isComplaint reports whether e is the call in a macro's "condition || complain(text)".
func (r *run) isComplaint(e *syntax.Expr) bool {
	or := r.active.operator
	if or == nil || or.Kind != syntax.LogicalOr || !isMadeByMacro(or) || e.Type.Kind != syntax.VoidType || !survey.Contains(or.Y.Expanded, e.Expanded) {
		return false
	}
	return semantics.HasOperand(e, func(e *syntax.Expr) bool { return e.Kind == syntax.StringLiteral })
}

// targetsToFollow returns the targets of a call through a pointer that each get a path: all of a few, or else those that a hint is about.
func (r *run) targetsToFollow(e *syntax.Expr, targets []*survey.Function) []*survey.Function {
	if len(targets) <= maxTargets {
		return targets
	}
	var refined []*survey.Function
	for _, f := range r.task.below {
		if len(refined) < maxTargets && r.isRefined(e, f) && slices.Contains(targets, f) {
			refined = append(refined, f)
		}
	}
	return refined
}

// invoke calls one function in each state, and leaves its result as that of e.
func (r *run) invoke(e *syntax.Expr, callee *survey.Function, calls []invocation) []*state {
	for _, call := range calls {
		call.st.calls++
		if r.frame == r.root {
			r.noteReplacement(e, callee, call)
		}
		for _, i := range callee.Traits.NonNull {
			if i < len(call.args) && callee.Model == nil {
				r.checker.checkUse(call.st, call.args[i], argument(e.Args[i], trace.Required, callee))
			}
		}
		if callee.Model == nil {
			if callee.Type.Variadic {
				// A logging function may well cope with a null, but with no dead pointer.
				r.checker.checkFormatted(e, callee, call, len(callee.Type.Params), trace.Accessed)
			}
			call.st.escapingStores = call.markPassed(call.st.escapingStores, callee)
		}
	}
	var states []*state
	if followed := r.toFollow(e, callee, calls); followed > 0 {
		var spare *invocation
		resultMatters := e.Type.IsPointer() || r.frame == r.root && e.Type.Kind != syntax.VoidType
		if resultMatters && followed == len(calls) && !r.limits.exhaustive {
			spare = &invocation{r.memory.split(calls[0].st), calls[0].args}
		}
		dropped := r.dropped
		states, calls = r.follow(e, callee, calls[:followed]), calls[followed:]
		// If the paths that were dropped had other results, the code that waits for those would never be seen.
		if spare != nil && r.dropped > dropped && !haveBothResults(states) {
			calls = []invocation{*spare}
		}
	}
	for _, call := range calls {
		if callee.Model != nil {
			states = append(states, r.library(e, callee, call)...)
		} else {
			states = append(states, r.skip(e, []*survey.Function{callee}, call))
		}
	}
	if callee.Stops() {
		return nil
	}
	return living(states)
}

// haveBothResults reports whether the call that the states have just made may have returned zero, and also something else.
func haveBothResults(states []*state) bool {
	isZero, isOther := false, false
	for _, st := range states {
		bounds := st.bounds(st.results[len(st.results)-1].value)
		isZero, isOther = isZero || bounds.Contains(0), isOther || bounds != interval.Span{}
	}
	return isZero && isOther
}

// follow walks the callee's body.
func (r *run) follow(e *syntax.Expr, callee *survey.Function, calls []invocation) []*state {
	caller, outer, stmt, before := r.frame, r.active, r.stmt, r.work
	if caller == r.root {
		r.callDeadline = r.work + r.limits.callWork*callBudgets
	}
	states := make([]*state, len(calls))
	for i, call := range calls {
		states[i] = call.st
		call.args = call.st.arena.values.Clone(call.args, 0)
		for n, v := range call.args {
			call.st.passDown(v, memberDepth+1)
			if n < len(callee.Params) && v.history != nil {
				call.args[n] = r.withStep(v, trace.Passed, e.Args[n])
				call.args[n].history.Callee = callee
			}
		}
		calls[i] = call
	}
	r.clock++
	r.frame = &trace.Frame{
		Function: callee, Parent: caller, Call: e, Within: outer.control, Depth: caller.Depth + 1,
		Context: caller.ContextAt(e.Expanded), Started: r.clock, Refined: r.isRefined(e, callee),
	}
	r.active = &activation{base: outer.base + slotsOf(caller.Function)}
	r.stmt = callee.Body
	r.memory.indexOf(callee.Function)
	for _, call := range calls {
		r.bindArguments(e, call)
	}
	if slices.Contains(r.task.focus, callee) {
		r.entered = append(r.entered, callee)
	}
	states = r.body(living(states))
	r.frame, r.active, r.stmt = caller, outer, stmt
	if caller == r.root {
		r.calleeWork += r.work - before
	}
	if callee.Traits.ReturnsNonNull {
		states = slices.DeleteFunc(states, func(st *state) bool { return !st.assumeResultNotNull() })
	}
	return r.pruner.keep(states, r.width())
}

func (st *state) assumeResultNotNull() bool {
	v := st.results[len(st.results)-1].value
	if v.isSymbolic() {
		st.assume(v.base, syntax.NotEqual, 0)
		return st.number(v.base).High != 0
	}
	return !v.isNull()
}

func (r *run) bindArguments(e *syntax.Expr, call invocation) {
	params := r.frame.Function.Params
	r.work += len(params)
	for i, param := range params {
		if i < len(call.args) && e.Args[i].Type.IsAggregate() == param.Type.IsAggregate() {
			r.bind(call.st, param, call.args[i])
		} else {
			r.bind(call.st, param, r.memory.unknownOf(call.st, param.Type, trace.FromUnmodelled))
		}
	}
	if len(call.args) > len(params) || r.frame.Function.Type.Variadic {
		r.bindVariableArguments(e, call, len(params))
	}
}

// body runs the current frame's function, and returns the states that leave it.
func (r *run) body(states []*state) []*state {
	f := r.frame
	r.active.jumps = r.worker.takeJumps()
	ended := r.exec(f.Function.Body, states)
	r.stmt = f.Function.Body
	for _, st := range ended {
		// A function that falls off its end gives a number that means nothing, and not an unset variable.
		st.push(f.Call, r.memory.unknown(st, interval.AnyInteger, trace.FromUnmodelled))
	}
	r.jump(returning, nil, ended...)
	var left []*state
	for _, j := range r.active.jumps {
		if j.kind == returning {
			r.leaveFrame(j.state, j.from)
			left = append(left, j.state)
		}
	}
	r.worker.spareJumps, r.active.jumps = append(r.worker.spareJumps, r.active.jumps[:0]), nil
	return left
}

// slotsOf is the room that a frame of f takes, in whole chunks.
func slotsOf(f *survey.Function) int {
	return (f.Slots + pool.ChunkSize - 1) / pool.ChunkSize * pool.ChunkSize
}
