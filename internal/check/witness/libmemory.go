package witness

import (
	"cmp"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A choice is one thing that a pointer which a library function produces may be.
type choice struct {
	kind    choiceKind
	arg     libc.Arg    // that it comes from, for the kinds up to atCursor
	initial libc.Source // for newBlock
}

type choiceKind uint8

const (
	noChoice      choiceKind = iota
	theArgument              // the argument itself
	inArgument               // somewhere in what the argument points to
	heldByPointee            // the value of *argument. Only atomics return that, so the path cannot rely on it
	atCursor                 // somewhere in what *argument points to
	newBlock
	inLibrary
	keptEarlier // what an earlier call left with the library
	anyAddress
	unfollowed
)

// choices is all that such a pointer may be. Where a set of targets would hold each one,
// a path can follow only one, so it keeps the first, which a model lists as the usual one.
type choices struct {
	first, second choice
	count         int        // leaving out null
	null          bool       // it may also be null
	stale         *retention // a pointer that the library kept, whose object has ended
}

func one(c choice) choices { return choices{first: c, count: 1} }

// is reports whether there is only one choice beside null, and of that kind.
func (c choices) is(kind choiceKind) bool { return c.count == 1 && c.first.kind == kind }

// A libraryStore is a store of a pointer at an offset in what an argument points to.
type libraryStore struct {
	to     libc.Arg
	offset int64
	value  choices
}

// libraryMemory is a path's state as the library's models see it: a libc.Memory. Pointers stay
// choices until the search needs one, since to pick one may allocate or split the path.
type libraryMemory struct{ *libraryCall }

func (m libraryMemory) Arg(a libc.Arg) choices {
	if !m.has(a) {
		return one(choice{kind: unfollowed})
	}
	return one(choice{kind: theArgument, arg: a})
}

func (m libraryMemory) Content(a libc.Arg) choices { return m.Arg(a) }

func (libraryMemory) Constant(source libc.Source) choices {
	switch source {
	case libc.Null:
		return choices{null: true}
	case libc.Anything:
		return one(choice{kind: anyAddress})
	default:
		return one(choice{kind: unfollowed})
	}
}

func (libraryMemory) Block(source libc.Source) choices {
	return one(choice{kind: newBlock, initial: source})
}

func (libraryMemory) Library(string) choices            { return one(choice{kind: inLibrary}) }
func (libraryMemory) Variable(*syntax.Variable) choices { return one(choice{kind: unfollowed}) }
func (libraryMemory) Function(*syntax.Function) choices { return one(choice{kind: unfollowed}) }

func (libraryMemory) Union(a, b choices) choices {
	all := choices{a.first, cmp.Or(a.second, b.first), a.count + b.count, a.null || b.null, cmp.Or(a.stale, b.stale)}
	if a.count == 0 {
		all.first, all.second = b.first, b.second
	}
	return all
}

func (libraryMemory) Step(pointer choices, _ int64) choices {
	switch pointer.first.kind {
	case theArgument:
		pointer.first.kind = inArgument
	case heldByPointee:
		pointer.first.kind = atCursor
	}
	return pointer
}

func (libraryMemory) Load(pointer choices, _ libc.Part) choices {
	if pointer.is(theArgument) {
		return one(choice{kind: heldByPointee, arg: pointer.first.arg})
	}
	return one(choice{kind: unfollowed})
}

// Store puts off a store until the call has overwritten its arguments.
func (m libraryMemory) Store(pointer choices, part libc.Part, value choices, _ bool) {
	if pointer.is(theArgument) {
		m.stores = append(m.stores, libraryStore{pointer.first.arg, part.Offset, value})
	}
}

// Kept finds a pointer that has outlived its object, as getenv and strtok may return.
func (m libraryMemory) Kept(slot string, shared bool) choices {
	kept := one(choice{kind: keptEarlier})
	for r := m.st.retained; r != nil && !shared && kept.stale == nil; r = r.prev {
		if r.callee.Model.KeepsIn(slot) && m.st.hasEnded(r.value) && (r.callee != m.callee || m.arg(1).isNull()) {
			kept.stale = r
		}
	}
	return kept
}

func (m libraryMemory) Copy(c libc.Copy) {
	if !m.has(c.To) || !m.has(c.From) {
		return
	}
	m.movedBytes = true
	to, from := m.arg(c.To), m.arg(c.From)
	switch size, known := m.size(c.Size); {
	case !known:
		// Pointers may have been copied to where we cannot see them.
		if o := m.st.object(from.base); o != nil {
			for _, held := range o.cells {
				m.st.escape(held.value)
			}
		}
		m.overwrite(m.st, to, m.expr.Args[c.To.Index()], trace.FromSkipped)
	case size > 0:
		t := c.From.In(m.expr).Type.Elem
		if t != nil && t.Size != size {
			t = nil
		}
		m.memory.copyBytes(m.st, to, from, size, t, m.expr)
	}
}

func (m libraryMemory) Fill(f libc.Fill) {
	if !m.has(f.To) {
		return
	}
	m.movedBytes = true
	to := m.arg(f.To)
	switch size, known := m.size(f.Size); {
	case !known:
		m.overwrite(m.st, to, m.expr.Args[f.To.Index()], trace.FromSkipped)
	case size == 0:
	case f.Byte == 0 || m.st.bounds(m.arg(f.Byte)) == interval.Span{}:
		m.memory.fillWithZeroes(m.st, to, size, m.expr)
	default:
		m.memory.setUnknown(m.st, to, size, trace.FromUnmodelled)
	}
}

func (m libraryMemory) StartArguments(list libc.Arg) { m.startsList = list }

// The search need not know these exactly. It takes every argument that is not const to be
// overwritten (write), and every argument of a function that keeps one to escape (escapeArguments).
func (libraryMemory) Permute(_, _ libc.Arg)       {}
func (libraryMemory) Input(libc.Arg, bool)        {}
func (libraryMemory) CopyArguments(_, _ libc.Arg) {}
func (libraryMemory) Keep(string, bool, choices)  {}
func (libraryMemory) Escape(choices)              {}

// recallThrough returns the pointer that an argument points to, if the path knows it.
func (c *libraryCall) recallThrough(a libc.Arg) value {
	if v, _, known := c.memory.recall(c.st, c.arg(a), argumentWord, survey.PointeeKey(argumentWord)); known {
		return v
	}
	return value{}
}

// storeThrough stores a pointer where an argument points.
func (c *libraryCall) storeThrough(st *state, a libc.Arg, v value) {
	c.memory.store(st, c.arg(a), argumentWord, survey.PointeeKey(argumentWord), v)
}
