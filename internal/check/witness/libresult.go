package witness

import (
	"math"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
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
	case c.returned.stale != nil:
		return c.withStep(c.returned.stale.value, trace.Assigned, c.expr)
	case c.formatsIntoBuffer():
		return c.memory.unknown(c.st, interval.Of(0, math.MaxInt32), c.derivedSource())
	case c.isPure():
		return c.markSetting(c.answer())
	case c.has(c.model.Borrows) && t.IsPointer():
		return c.borrow()
	case c.returned != choices{} && !c.model.Lanes:
		return c.choose(c.returned, t)
	}
	return c.memory.unknownOf(c.st, t, c.derivedSource())
}

// formatsIntoBuffer reports whether the call returns the length of a text that it writes, as snprintf does. Only a wrong format makes that fail.
func (c *libraryCall) formatsIntoBuffer() bool {
	params := c.callee.Type.Params
	if c.model.Fails != libc.NeverFails || c.expr.Type.Kind != syntax.IntegerType || len(params) < 2 || c.model.Format == 0 && len(c.model.Counts) == 0 {
		return false
	}
	return params[0].IsPointer() && params[0].Elem.Size == 1 && !params[0].Elem.Const
}

// choose returns a pointer of type t that stands for all of the choices.
func (c *libraryCall) choose(all choices, t *syntax.Type) value {
	within := interval.NotNull
	if all.null && !c.callee.Traits.ReturnsNonNull {
		within = interval.AnyAddress
	}
	switch first := all.first; {
	case all.count == 0:
		return c.memory.unknownOf(c.st, t, trace.FromUnmodelled)
	case all.is(newBlock):
		return c.allocate(first.initial, within)
	case first.kind == theArgument && c.model.Translates:
		return c.arg(first.arg)
	case within != interval.NotNull:
	case all.count == 2 && first.kind == theArgument && all.second.kind == inLibrary && t.IsPointer():
		// strerror_r fills the buffer for a number that it has no text for.
		return c.arg(first.arg)
	case all.is(theArgument):
		return c.arg(first.arg)
	case all.is(inArgument) && t.IsPointer():
		return c.inside(c.arg(first.arg))
	case all.count == 2 && first.kind == inArgument && all.second.kind == inLibrary && c.arg(first.arg).isSymbolic():
		// basename and dirname have a text of their own only for an empty path.
		return c.inside(c.arg(first.arg))
	}
	if all.first.kind == anyAddress || !t.IsPointer() {
		within = interval.OfType(t)
	}
	result := c.memory.unknown(c.st, within, c.derivedSource())
	if within == interval.AnyAddress && t.IsPointer() && c.isNullExpected(all.first) {
		result = c.mayFail(result)
	}
	// A list that the library makes, as backtrace_symbols does, is the caller's to free.
	if all.is(inLibrary) && t.IsPointer() && !t.Elem.IsPointer() {
		return c.borrowed(result)
	}
	return result
}

// allocate returns the address of the block that the call makes.
func (c *libraryCall) allocate(initial libc.Source, within interval.Span) value {
	switch {
	case initial == libc.FreshZero && c.callee.Traits.Modelled:
		return c.memory.allocate(c.st, c.expr, within, unknownBytes)
	case initial == libc.FreshZero:
		return c.memory.allocate(c.st, c.expr, within, zeroes)
	}
	block := c.memory.allocate(c.st, c.expr, within, unsetBytes)
	if initial == libc.FreshStack {
		c.st.edit(block.base).kind = trace.Stack
		c.st.allocas = &stackBlock{block.base, c.frame, c.st.allocas}
	} else if slices.ContainsFunc(c.expr.Args, func(e *syntax.Expr) bool { return e.Type.IsPointer() }) {
		// As strdup does, it has filled the block from what it was given.
		c.memory.setUnknown(c.st, block, whole, c.derivedSource())
	}
	return block
}

// isNullExpected reports whether a null result is as likely as any input: that
// of a search in input that the path knows nothing of, of a name that the system looks up, or one that the program tests elsewhere.
func (c *libraryCall) isNullExpected(found choice) bool {
	if found.kind != inArgument && found.kind != keptEarlier || c.model.Fails != libc.NeverFails {
		return (c.model.Fails == libc.WithNull || found.kind == inLibrary) && c.callee.IsTestedElsewhere() || found.kind == inLibrary && c.looksUpName()
	}
	text := c.searched(found)
	switch o := c.st.object(text.base); {
	case found.kind == keptEarlier, text.isNull():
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

// markSetting notes that a result lies in the environment, which may lack it.
func (c *libraryCall) markSetting(result value) value {
	if !result.isSymbolic() || !c.model.Returns(libc.Environment) {
		return result
	}
	if x := c.st.number(result.base); x.failure == nil && !x.tested && x.Low == 0 {
		result = c.mayFail(result)
	}
	return c.borrowed(result)
}

// borrowed notes that a result lies in the library's own memory, which is no block of the program's.
func (c *libraryCall) borrowed(result value) value {
	c.st.edit(result.base).inLibrary = true
	result.history = c.exprStep(trace.Borrowed, c.expr, nil)
	result.history.Callee = c.callee
	return result
}

// looksUpName reports whether the call asks the system for something by its name, which the system may not know.
func (c *libraryCall) looksUpName() bool {
	return len(c.args) == 1 && c.expr.Args[0].Type.IsPointer() && c.expr.Args[0].Type.Elem.Size == 1
}
