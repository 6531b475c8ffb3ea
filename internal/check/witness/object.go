package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/pool"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An object is one run-time object.
type object struct {
	owner       pool.Owner
	kind        trace.Storage
	variable    *syntax.Variable // of a static or stack object, unless from alloca
	expr        *syntax.Expr     // the allocation or the literal
	frame       *trace.Frame     // that made a stack or heap object
	cells       []cell           // oldest first; later ones hide earlier ones
	version     int32            // counts the writes
	sharesCells bool             // with the object that it is a copy of

	// escaped is set once other code may reach the object, as of havoc escapedAt.
	escaped   bool
	escapedAt int32
	givenAt   int32 // the last havoc by a call whose arguments led to it

	end                   *trace.Step // how its life ended, or nil
	mayEnd                *hint       // a call that was skipped, and may have freed it
	passedDown            bool        // an argument of a call that was followed led to it
	inLibrary             bool        // it is the library's, and not to be freed
	resource              symbol      // the list from the library that it is part of, as all that it points to is
	isUpdated             bool        // the path has written a part of it that it had tested as the caller left it
	isListHead            bool
	borrowed              []symbol // the objects that end with it, as an entry does with its directory
	inspected             bool     // the path has asked something about its text
	usedAfter, freedAgain bool     // already reported on this path
}

func (o *object) isReleasable() bool {
	return o.kind == trace.Heap || o.kind == trace.External && !o.inLibrary
}

func (st *state) object(s symbol) *object {
	if s < firstSymbol {
		return nil
	}
	return st.symbols.Get(int(s)).object
}

// edit returns the object that s names, ready to be changed but for its cells, which only put may write.
func (st *state) edit(s symbol) *object {
	e := st.entry(s)
	switch {
	case e.object == nil:
		e.object = st.arena.objects.Put(object{owner: st.owner, escaped: true})
	case e.object.owner != st.owner:
		e.object = st.arena.objects.Put(*e.object)
		e.object.owner, e.object.sharesCells = st.owner, true
	}
	return e.object
}

// newObject returns the address of a new object.
func (m *memory) newObject(st *state, o object) value {
	address := m.unknown(st, interval.NotNull, trace.FromInput)
	o.owner = st.owner
	st.entry(address.base).object = st.arena.objects.Put(o)
	return address
}

// escape lets other code reach what v points to, and all that it leads to.
func (st *state) escape(v value) {
	if o := st.object(v.base); o == nil || o.escaped || o.kind == trace.Literal {
		return
	}
	o := st.edit(v.base)
	o.escaped, o.escapedAt = true, st.havocs.count()
	for _, c := range o.cells {
		st.escape(c.value)
	}
}

// passDown marks the objects that have not escaped and that v leads to, as a callee's argument.
func (st *state) passDown(v value, depth int) {
	o := st.object(v.base)
	if o == nil || o.escaped || o.kind == trace.Literal || depth == 0 {
		return
	}
	if !o.passedDown {
		o = st.edit(v.base)
		o.passedDown = true
	}
	for _, c := range o.cells {
		st.passDown(c.value, depth-1)
	}
}

func (st *state) isStack(v value) bool {
	o := st.object(v.base)
	return o != nil && o.kind == trace.Stack
}

// isLocalPointer reports whether v is the address of a local that is itself a pointer, and so no link of a list.
func (st *state) isLocalPointer(v value) bool {
	return st.isStack(v) && st.object(v.base).variable != nil && st.object(v.base).variable.Type.IsPointer()
}

// staticAddress returns the address of a static variable.
func (m *memory) staticAddress(st *state, v *syntax.Variable) value {
	index, ok := m.staticIndex[v]
	if !ok {
		index = len(m.staticIndex)
		m.staticIndex[v] = index
	}
	if s := st.statics.Get(index); s != unset {
		return value{base: s}
	}
	address := m.newObject(st, object{kind: trace.Static, variable: v, escaped: true})
	*st.statics.At(&st.arena.statics, st.owner, index) = address.base
	return address
}

// initialValue returns what a static variable holds at offset when the program starts.
func (m *memory) initialValue(st *state, v *syntax.Variable, offset int64, t *syntax.Type) (value, bool) {
	init := v.Init
	if init != nil && !t.IsPointer() && hasBitFields(v.Type) {
		return value{}, false
	}
	if init != nil && init.Kind == syntax.InitList {
		known, complete := false, init.Known
		if init, offset, known = m.initItem(init, offset); !known || init == nil && !t.IsPointer() && !complete {
			// The list may leave out arithmetic constants.
			return value{}, false
		}
	}
	switch {
	case t.IsPointer() && (init == nil || init.IsZero()):
		origin := &trace.Step{Moment: trace.Moment{Frame: m.root}, Kind: trace.StartedNull, Variable: v, Span: v.Span, Offset: offset}
		return value{base: zero, history: origin}, true
	case init == nil:
		return constant(0), true
	case init.Kind == syntax.StringLiteral:
		return literalByte(init, offset, t)
	case init.Type.IsAggregate() || init.Type.Size != t.Size || m.program.Splits(init):
		return value{}, false
	default:
		initial := m.evaluate(st, init)
		for s := initial.history; s != nil; s = s.Prev {
			s.Extent = syntax.Extent{} // it is not in the text of the frame's function
		}
		return initial, true
	}
}

// initItem finds the item of a list that covers offset, and the offset in it.
// With no such item it returns nil and the same offset.
func (m *memory) initItem(list *syntax.Expr, offset int64) (item *syntax.Expr, inside int64, known bool) {
	if len(list.Inits) > maxInitScan {
		return nil, 0, false
	}
	m.work += len(list.Inits) / 16
	for _, item := range slices.Backward(list.Inits) {
		size := max(item.Value.Type.Size, 1)
		if offset >= item.Offset && offset < item.Offset+size*max(item.Count, 1) {
			return item.Value, (offset - item.Offset) % size, true
		}
	}
	return nil, offset, true
}

func (st *state) isHeap(v value) bool {
	o := st.object(v.base)
	return o != nil && o.kind == trace.Heap
}
