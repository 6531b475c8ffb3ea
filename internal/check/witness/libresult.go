package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/witness/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// inputSource is the least reliable source that the call's results depend on.
func (c invocation) inputSource() trace.Source {
	from := trace.FromInput
	for _, v := range c.args {
		if s := c.st.sourceOf(v); s.Doubtful() {
			from = max(from, s)
		}
	}
	return from
}

// derivedSource is the source of what the function produces. What it computes
// from known arguments alone has one right answer, so no guess about it is evidence.
func (c *libraryCall) derivedSource() trace.Source {
	if c.model.Fails != libc.NeverFails && !c.model.Computes {
		// The system may refuse any call, and a file may hold anything.
		return trace.FromInput
	}
	if c.readsGivenText() {
		return trace.FromOutside
	}
	from, known := c.inputSource(), len(c.args) > 0 && c.model.Computes
	for i, v := range c.args {
		switch o := c.st.object(v.base); {
		case !v.isSymbolic(), o != nil && o.kind == trace.Literal:
		case o != nil && o.kind != trace.External && c.callee.Overwrites(c.expr, i):
		case o != nil && o.kind != trace.External:
			from, known = max(from, o.contentSource()), false
		default:
			known = false
		}
	}
	if known {
		return trace.FromUnmodelled
	}
	return from
}

// readsGivenText reports whether the call computes something from text that the path neither made nor lost track of.
func (c *libraryCall) readsGivenText() bool {
	given := false
	for i, v := range c.args {
		t, o := c.expr.Args[i].Type, c.st.object(v.base)
		if t.IsPointer() && t.Elem.Size == 1 && v.isSymbolic() && (o == nil || o.kind == trace.External) {
			given = given || c.st.sourceOf(v).Doubtful()
		}
	}
	return given && c.model.Computes && c.inputSource() <= trace.FromSkipped
}

func (c *libraryCall) result() value {
	t := c.expr.Type
	switch {
	case t.Kind == syntax.VoidType:
		return value{}
	case c.model.Opens != 0 && t.IsPointer():
		return c.open()
	}
	if kept, ok := c.keptResult(); ok {
		return kept
	}
	switch {
	case c.isPure():
		return c.markSetting(c.answer())
	case c.has(c.model.Borrows) && t.IsPointer():
		return c.borrow()
	case len(c.model.Result) > 0:
		return c.produce(c.model.ResultOf(c.expr), t)
	}
	return c.memory.unknownOf(c.st, t, c.derivedSource())
}

// produce returns a pointer of type t that may be any of the choices.
func (c *libraryCall) produce(choices []libc.Pointer, t *syntax.Type) value {
	st, within := c.st, interval.NotNull
	if last := len(choices) - 1; last >= 0 && choices[last].Source == libc.Null {
		choices = choices[:last]
		if !c.callee.Traits.ReturnsNonNull {
			within = interval.AnyAddress
		}
	}
	if len(choices) == 0 {
		return c.memory.unknownOf(st, t, trace.FromUnmodelled)
	}
	switch choice := choices[0]; {
	case choice.Source == libc.Same && c.model.Translates:
		return c.arg(choice.Arg)
	case len(choices) == 2 && choice.Source == libc.Inside && choices[1].Source == libc.Owned && within == interval.NotNull && c.arg(choice.Arg).isSymbolic():
		// basename and dirname have a text of their own only for an empty path.
		return c.inside(c.arg(choice.Arg))
	case len(choices) > 1:
	case choice.Source == libc.Fresh:
		block := c.memory.allocate(st, c.expr, within, unsetBytes)
		if slices.ContainsFunc(c.expr.Args, func(e *syntax.Expr) bool { return e.Type.IsPointer() }) {
			c.memory.setUnknown(st, block, whole, c.derivedSource())
		}
		return block
	case choice.Source == libc.FreshZero && c.callee.Traits.Modelled:
		return c.memory.allocate(st, c.expr, within, unknownBytes)
	case choice.Source == libc.FreshZero:
		return c.memory.allocate(st, c.expr, within, zeroes)
	case choice.Source == libc.FreshStack:
		address := c.memory.allocate(st, c.expr, interval.NotNull, unsetBytes)
		st.edit(address.base).kind = trace.Stack
		st.allocas = &stackBlock{address.base, c.frame, st.allocas}
		return address
	case choice.Source == libc.Same && within == interval.NotNull:
		return c.arg(choice.Arg)
	case choice.Source == libc.Inside && within == interval.NotNull && t.IsPointer():
		return c.inside(c.arg(choice.Arg))
	}
	if choices[0].Source == libc.Anything || !t.IsPointer() {
		within = interval.OfType(t)
	}
	result := c.memory.unknown(st, within, c.derivedSource())
	if within == interval.AnyAddress && t.IsPointer() && c.isNullExpected(c.model.Result[0]) {
		return c.mayFail(result)
	}
	return result
}

// isNullExpected reports whether a null result is as likely as any input: that
// of a search in input that the path knows nothing of, or one that the program tests elsewhere.
func (c *libraryCall) isNullExpected(found libc.Pointer) bool {
	if found.Source != libc.Inside || c.model.Fails != libc.NeverFails {
		return c.model.Fails == libc.WithNull && c.callee.IsTestedElsewhere()
	}
	text := c.arg(found.Arg)
	switch o := c.st.object(text.base); {
	case text.isNull():
		// strtok goes on in the text that it kept.
		kept := c.st.retained
		for kept != nil && kept.callee != c.callee {
			kept = kept.prev
		}
		return kept != nil && kept.isInput
	case o == nil:
		return text.isSymbolic() && c.st.sourceOf(text) == trace.FromInput
	case o.inspected, o.kind == trace.Literal, text.index != 0 || text.offset != 0:
		return false
	case o.kind == trace.External && o.version == 0:
		return c.st.sourceOf(text) == trace.FromInput
	default:
		return o.contentSource() == trace.FromInput
	}
}

// mayFail marks a result that must be tested for null before it is used.
func (c *libraryCall) mayFail(result value) value {
	x := *c.st.number(result.base)
	x.failure = c.exprStep(trace.MayBeNull, c.expr, nil)
	x.failure.Callee, result.history = c.callee, x.failure
	c.st.setNumber(result.base, x)
	return result
}

// noteInspection marks the texts that the call compares or searches. A later search in them may be known to succeed.
func (c *libraryCall) noteInspection() {
	if !c.model.Computes || len(c.args) < 2 {
		return
	}
	for i, v := range c.args {
		if o := c.st.object(v.base); v.isSymbolic() && c.expr.Args[i].Type.IsPointer() && (o == nil || o.kind != trace.Literal && !o.inspected) {
			c.st.edit(v.base).inspected = true
		}
	}
}

// inside returns a pointer to somewhere at or after p.
func (c *libraryCall) inside(p value) value {
	distance := c.memory.unknown(c.st, interval.AnyAddress, c.inputSource())
	return c.memory.advance(c.st, p, syntax.Add, distance, &syntax.Type{Size: 1})
}

// markSetting notes that a result lies in the environment, which is no block of the program's.
func (c *libraryCall) markSetting(result value) value {
	isSetting := func(p libc.Pointer) bool { return p.Source == libc.Environment }
	if result.isSymbolic() && slices.ContainsFunc(c.model.Result, isSetting) {
		c.st.edit(result.base).inLibrary = true
		result.history = c.exprStep(trace.Borrowed, c.expr, nil)
		result.history.Callee = c.callee
	}
	return result
}
