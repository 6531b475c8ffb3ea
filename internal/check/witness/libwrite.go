package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// write applies what a library function does to the memory that its arguments point to.
func (c *libraryCall) write() {
	// A cursor stays in its text. If it is to move, that happens where the path splits.
	if c.movedBytes || c.returned.is(atCursor) && (c.model.Resumes() || c.cursor().isSymbolic()) {
		return
	}
	from := c.derivedSource()
	if len(c.model.Stores) > 0 || c.model.Permutes != 0 {
		from = trace.FromSkipped
	}
	for i, v := range c.args {
		if c.callee.Overwrites(c.expr, i) && !c.callee.Traits.Modelled {
			c.overwrite(c.st, v, c.expr.Args[i], from)
		}
	}
	for _, s := range c.stores {
		c.store(s)
	}
}

// size returns an argument that counts bytes, if it is constant.
func (c *libraryCall) size(a libc.Arg) (int64, bool) {
	n := c.st.asConstant(c.arg(a))
	return n.offset, n.isConstant() && n.offset >= 0 && n.offset < whole
}

// store hands back a new block, or a pointer into an argument, through another argument. Any other pointer stays unknown.
func (c *libraryCall) store(s libraryStore) {
	t := c.expr.Args[s.to.Index()].Type.Elem
	if t == nil {
		return
	}
	key := survey.PointeeKey(t)
	if i := slices.IndexFunc(t.Fields, func(f *syntax.Field) bool { return f.Offset == s.offset }); i >= 0 {
		t, key = t.Fields[i].Type, c.program.FieldKey(t.Fields[i])
	}
	first, isSure := s.value.first, s.value.count == 1 && !s.value.null
	switch to := c.arg(s.to).plus(s.offset); {
	case !t.IsPointer():
	case first.kind == newBlock && isSure:
		c.memory.store(c.st, to, t, key, c.memory.allocate(c.st, c.expr, interval.AnyAddress, unknownBytes))
	case first.kind == inArgument && (isSure || c.arg(first.arg).isSymbolic()):
		c.memory.store(c.st, to, t, key, c.withStep(c.inside(c.arg(first.arg)), trace.Assigned, c.expr))
	}
}

// escapeArguments accounts for the pointers that the library keeps, and the code that it may run.
func (c *libraryCall) escapeArguments() {
	m, st := c.model, c.st
	if len(m.Escapes)+len(m.Keeps)+len(m.Callbacks)+len(m.Stores) > 0 || len(m.Result) > 1 || c.callee.Traits.Modelled {
		for i, v := range c.args {
			if i != m.Frees.Index() && !m.StoresThrough(libc.Arg(i+1)) {
				st.escape(v)
			}
		}
	}
	if !m.Computes && m.Format == 0 && len(m.Callbacks) == 0 && m.Frees == 0 && !m.NeverWaits {
		// The call may be how the thread says that it is done with its argument.
		st.stopRetaining(libc.UntilJoined)
	}
	for _, callback := range m.Callbacks {
		st.threaded = st.threaded || callback.When == libc.Concurrent
	}
	for _, target := range c.program.Targets(c.expr) {
		c.noteSkipped(target)
	}
	switch {
	case st.threaded, len(m.Callbacks) > 0:
		st.forget(survey.Everything, false)
	case len(m.Escapes) > 0, len(m.Keeps) > 0:
		st.forget(outside, false)
	case c.callee.Traits.Modelled:
		c.forgetModelled()
	}
}

// forgetModelled forgets what the user's own function may write beside what its model says.
func (c *libraryCall) forgetModelled() {
	for i, v := range c.args {
		if arg := c.expr.Args[i].WithoutCasts(); arg.Kind == syntax.AddressOf {
			c.overwrite(c.st, v, arg, trace.FromSkipped)
		}
	}
}
