package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// search returns, for a function such as strchr, a state in which it finds
// something inside its argument and one in which it returns null. Otherwise it returns nil.
func (c *libraryCall) search(result value) []*state {
	if !c.returned.null {
		return nil
	}
	found := c.returned.first
	if found.kind == atCursor && !c.model.Resumes() {
		return c.nextField(found.arg)
	}
	subject := c.searched(found)
	if o := c.st.object(subject.base); !subject.isSymbolic() || o != nil && o.kind == trace.Static {
		return nil
	}
	missed, from := c.memory.split(c.st), min(c.derivedSource(), trace.FromSkipped)
	if c.checker.mayBeNull(c.st, result) {
		from = trace.FromInput
	}
	c.decide(missed, trace.FoundNothing, c.expr, from)
	nothing := number{source: from}
	if c.checker.mayBeNull(c.st, result) {
		nothing.failure = result.history
	}
	missed.push(c.expr, missed.newSymbol(missed.arena.numbers.Put(nothing)))
	c.noteInspection()
	c.decide(c.st, trace.FoundSomething, c.expr, from)
	if found.kind != theArgument {
		subject = c.inside(subject)
	}
	c.st.push(c.expr, subject)
	return []*state{c.st, missed}
}

// seeksTerminator reports whether the call searches a string for its zero byte, which is always there.
func (c *libraryCall) seeksTerminator() bool {
	return c.returned.is(inArgument) && len(c.args) == 2 && c.expr.Args[1].Type.Kind == syntax.IntegerType && c.st.bounds(c.args[1]) == interval.Span{}
}

// lookUpRecord returns, for a function such as getpwnam_r, a state in which it points to the record that it
// has filled, and one in which it stores null. Otherwise it returns nil.
func (c *libraryCall) lookUpRecord() []*state {
	i := slices.IndexFunc(c.stores, func(s libraryStore) bool { return s.offset == 0 && s.value.null && s.value.is(theArgument) })
	if i < 0 {
		return nil
	}
	s, missed := c.stores[i], c.memory.split(c.st)
	c.decide(missed, trace.CallFailed, c.expr, trace.FromInput)
	c.storeThrough(missed, s.to, c.memory.unknown(missed, interval.Span{}, trace.FromInput))
	c.decide(c.st, trace.FoundSomething, c.expr, trace.FromInput)
	c.storeThrough(c.st, s.to, c.withStep(c.arg(s.value.first.arg), trace.Assigned, c.expr))
	return []*state{c.st, missed}
}

// searched returns the text that a result lies in: an argument, or what strtok or strtok_r has kept from an earlier call.
func (c *libraryCall) searched(found choice) value {
	switch {
	case found.kind == inArgument, found.kind == theArgument:
		return c.arg(found.arg)
	case found.kind == atCursor:
		return c.recallThrough(found.arg)
	case found.kind == keptEarlier && c.st.retained != nil && c.st.retained.callee == c.callee:
		return c.st.retained.value
	}
	return value{}
}

// cursor returns the pointer into a block that a function such as strsep takes its next field from, if it is known.
func (c *libraryCall) cursor() value {
	if !c.returned.is(atCursor) {
		return value{}
	}
	cursor := c.recallThrough(c.returned.first.arg)
	if o := c.st.object(cursor.base); o != nil && o.kind == trace.Literal {
		return value{}
	}
	return cursor
}

// nextField returns a state in which the cursor moves past a separator, and one in which the text is used up.
func (c *libraryCall) nextField(a libc.Arg) []*state {
	field := c.cursor()
	if !field.isSymbolic() {
		return nil
	}
	c.checker.checkUse(c.st, field, argument(c.expr.Args[a.Index()], trace.Accessed, c.callee))
	last := c.memory.split(c.st)
	c.decide(last, trace.FoundNothing, c.expr, trace.FromOutside)
	c.storeThrough(last, a, c.memory.unknown(last, interval.Span{}, trace.FromOutside))
	c.decide(c.st, trace.FoundSomething, c.expr, trace.FromOutside)
	moved := c.memory.advance(c.st, field, syntax.Add, c.memory.unknown(c.st, interval.NotNull, trace.FromInput), &syntax.Type{Size: 1})
	c.storeThrough(c.st, a, c.withStep(moved, trace.Assigned, c.expr))
	return yielding(c.expr, field, []*state{c.st, last})
}
