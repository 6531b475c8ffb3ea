package witness

import (
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// write applies what a library function does to the memory that its arguments point to.
func (c *libraryCall) write() {
	switch m := c.model; {
	case m.Copy != nil && c.has(m.Copy.To) && c.has(m.Copy.From):
		c.copy(m.Copy)
	case c.cursorAt(1).isSymbolic(), c.resumes():
	case m.Fill != nil && c.has(m.Fill.To):
		c.fill(m.Fill)
	default:
		from := c.derivedSource()
		if len(m.Stores) > 0 || m.Permutes != 0 {
			from = trace.FromSkipped
		}
		for i, v := range c.args {
			if c.callee.Overwrites(c.expr, i) && !c.callee.Traits.Modelled {
				c.overwrite(c.st, v, c.expr.Args[i], from)
			}
		}
		c.storeBlocks()
	}
}

// size returns an argument that counts bytes, if it is constant.
func (c *libraryCall) size(a libc.Arg) (int64, bool) {
	n := c.st.asConstant(c.arg(a))
	return n.offset, n.isConstant() && n.offset >= 0 && n.offset < whole
}

func (c *libraryCall) copy(m *libc.Copy) {
	to, from := c.arg(m.To), c.arg(m.From)
	size, known := c.size(m.Size)
	switch {
	case !known:
		// Pointers may have been copied to where we cannot see them.
		if o := c.st.object(from.base); o != nil {
			for _, held := range o.cells {
				c.st.escape(held.value)
			}
		}
		c.overwrite(c.st, to, c.expr.Args[m.To.Index()], trace.FromSkipped)
	case size > 0:
		t := c.expr.Args[m.From.Index()].WithoutCasts().Type.Elem
		if t != nil && t.Size != size {
			t = nil
		}
		c.memory.copyBytes(c.st, to, from, size, t, c.expr)
	}
}

func (c *libraryCall) fill(m *libc.Fill) {
	to := c.arg(m.To)
	size, known := c.size(m.Size)
	switch {
	case !known:
		c.overwrite(c.st, to, c.expr.Args[m.To.Index()], trace.FromSkipped)
	case size == 0:
	case m.Byte == 0 || c.st.bounds(c.arg(m.Byte)) == interval.Span{}:
		c.memory.fillWithZeroes(c.st, to, size, c.expr)
	default:
		c.memory.setUnknown(c.st, to, size, trace.FromUnmodelled)
	}
}

// storeBlocks stores the pointers that the function hands back through its arguments.
func (c *libraryCall) storeBlocks() {
	for _, store := range c.model.Stores {
		if !c.has(store.To) || len(store.Values) == 0 || len(store.Values) > 1 && (store.Values[0].Source != libc.Inside || !c.arg(store.Values[0].Arg).isSymbolic()) {
			continue
		}
		t := c.expr.Args[store.To.Index()].Type.Elem
		if store.Fields {
			c.storeMembers(store, t)
			continue
		}
		if t == nil || !t.IsPointer() {
			continue
		}
		switch stored := store.Values[0]; stored.Source {
		case libc.Fresh:
			c.memory.store(c.st, c.arg(store.To), t, survey.PointeeKey(t), c.memory.allocate(c.st, c.expr, interval.AnyAddress, unknownBytes))
		case libc.Inside:
			c.memory.store(c.st, c.arg(store.To), t, survey.PointeeKey(t), c.withStep(c.inside(c.arg(stored.Arg)), trace.Assigned, c.expr))
		}
	}
}

// storeMembers points the members of a record into the buffer that holds its strings, as getpwnam_r does.
func (c *libraryCall) storeMembers(store libc.Store, record *syntax.Type) {
	if record == nil || store.Member != "" || store.Values[0].Source != libc.Inside {
		return
	}
	for _, f := range record.Fields {
		if f.Type.IsPointer() {
			text := c.withStep(c.inside(c.arg(store.Values[0].Arg)), trace.Assigned, c.expr)
			c.memory.store(c.st, c.arg(store.To).plus(f.Offset), f.Type, c.program.FieldKey(f), text)
		}
	}
}

// escapeArguments accounts for the pointers that the library keeps, and the code that it may run.
func (c *libraryCall) escapeArguments() {
	m, st := c.model, c.st
	if len(m.Escapes)+len(m.Keeps)+len(m.Callbacks)+len(m.Stores) > 0 || len(m.Result) > 1 || c.callee.Traits.Modelled {
		for i, v := range c.args {
			if i != m.Frees.Index() && !c.storesTo(i) {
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

func (c *libraryCall) storesTo(i int) bool {
	for _, store := range c.model.Stores {
		if store.To.Index() == i {
			return true
		}
	}
	return false
}

// forgetModelled forgets what the user's own function may write beside what its model says.
func (c *libraryCall) forgetModelled() {
	for i, v := range c.args {
		if arg := c.expr.Args[i].WithoutCasts(); arg.Kind == syntax.AddressOf {
			c.overwrite(c.st, v, arg, trace.FromSkipped)
		}
	}
}
