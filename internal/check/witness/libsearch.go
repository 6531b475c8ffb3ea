package witness

import (
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// search returns, for a function such as strchr, a state in which it finds
// something inside its argument and one in which it returns null. Otherwise it returns nil.
func (c *libraryCall) search(result value) []*state {
	choices := c.model.ResultOf(c.expr)
	if len(choices) > 0 && choices[0].Source == libc.Loaded && !choices[0].Each && choices[0].IfNull == 0 {
		return c.nextField(choices[0].Arg)
	}
	if len(choices) < 2 || choices[len(choices)-1].Source != libc.Null {
		return nil
	}
	subject := c.searched(choices[0])
	if o := c.st.object(subject.base); !subject.isSymbolic() || o != nil && (o.kind == trace.Literal || o.kind == trace.Static) {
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
	if choices[0].Source != libc.Same {
		subject = c.inside(subject)
	}
	c.st.push(c.expr, subject)
	return []*state{c.st, missed}
}

// searched returns the text that a result lies in: an argument, or what strtok or strtok_r has kept from an earlier call.
func (c *libraryCall) searched(result libc.Pointer) value {
	switch {
	case result.Source == libc.Inside, result.Source == libc.Same:
		return c.arg(result.Arg)
	case result.Source == libc.Loaded && !result.Each:
		if cursor, _, known := c.memory.recall(c.st, c.arg(result.Arg), argumentWord, survey.PointeeKey(argumentWord)); known {
			return cursor
		}
	case result.Source == libc.Kept && c.st.retained != nil && c.st.retained.callee == c.callee:
		return c.st.retained.value
	}
	return value{}
}

// resumes reports whether the call goes on in the text that its cursor points into, as strtok_r does when it is given none.
func (c *libraryCall) resumes() bool {
	choices := c.model.ResultOf(c.expr)
	return len(choices) > 0 && choices[0].Source == libc.Loaded && choices[0].IfNull != 0
}

// cursorAt returns the pointer into a block that a function such as strsep takes its next field from, if it is known.
func (c *libraryCall) cursorAt(a libc.Arg) value {
	if len(c.model.Result) == 0 || c.model.Result[0].Source != libc.Loaded || c.model.Result[0].Arg != a || !c.has(a) {
		return value{}
	}
	cursor, _, known := c.memory.recall(c.st, c.arg(a), argumentWord, survey.PointeeKey(argumentWord))
	if o := c.st.object(cursor.base); !known || !cursor.isSymbolic() || o != nil && o.kind == trace.Literal {
		return value{}
	}
	return cursor
}

// nextField returns a state in which the cursor moves past a separator, and one in which the text is used up.
func (c *libraryCall) nextField(a libc.Arg) []*state {
	field, key := c.cursorAt(a), survey.PointeeKey(argumentWord)
	if !field.isSymbolic() {
		return nil
	}
	c.checker.checkUse(c.st, field, argument(c.expr.Args[a.Index()], trace.Accessed, c.callee))
	last := c.memory.split(c.st)
	c.decide(last, trace.FoundNothing, c.expr, trace.FromOutside)
	c.memory.store(last, c.arg(a), argumentWord, key, c.memory.unknown(last, interval.Span{}, trace.FromOutside))
	c.decide(c.st, trace.FoundSomething, c.expr, trace.FromOutside)
	moved := c.memory.advance(c.st, field, syntax.Add, c.memory.unknown(c.st, interval.NotNull, trace.FromInput), &syntax.Type{Size: 1})
	c.memory.store(c.st, c.arg(a), argumentWord, key, c.withStep(moved, trace.Assigned, c.expr))
	return yielding(c.expr, field, []*state{c.st, last})
}
