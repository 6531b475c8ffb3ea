package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/pool"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A memory reads and writes the objects of a run's states, and makes their symbols.
type memory struct {
	*recorder
	program      *survey.Program
	arena        *arena
	plainNumbers map[numberKind]*number
	fromStart    bool // static variables have their initial values
	// evaluate gives the value of a static initialiser.
	evaluate func(*state, *syntax.Expr) value

	owners      pool.Owner
	staticIndex map[*syntax.Variable]int
	// functions lists those that the run walked or took the address of.
	functions     []*syntax.Function
	functionIndex map[*syntax.Function]int
}

// indexOf returns the index of f in r.functions.
func (m *memory) indexOf(f *syntax.Function) int {
	index, ok := m.functionIndex[f]
	if !ok {
		index = len(m.functions)
		m.functions, m.functionIndex[f] = append(m.functions, f), index
	}
	return index
}

type cellKind uint8

const (
	written      cellKind = iota // a scalar that the path stored
	seen                         // a scalar that the path read, so that it reads the same again
	zeroes                       // bytes that are all zero; value.history says why
	unsetBytes                   // bytes never set; value.history says why
	unknownBytes                 // bytes of unknown content
)

// A cell is what some bytes of an object hold.
type cell struct {
	kind   cellKind
	source trace.Source // of unknownBytes bytes
	key    survey.Key
	index  symbol
	havoc  int32 // the havocs that had happened when it was made
	offset int64
	size   int64
	value  value
}

const (
	// whole is the size of an object whose size is not known.
	whole = 1 << 40
)

func (c *cell) isScalar() bool { return c.kind <= seen }

func (c *cell) overlaps(offset, size int64) bool {
	return c.offset < offset+size && offset < c.offset+c.size
}

func (c *cell) covers(offset, size int64) bool {
	return c.offset <= offset && offset+size <= c.offset+c.size
}

// put adds a cell at address, in place of those that it covers.
func (m *memory) put(st *state, address value, c cell) {
	if !address.isSymbolic() {
		st.escape(c.value)
		return
	}
	o := st.edit(address.base)
	c.offset, c.index, c.havoc = address.offset, address.index, st.havocs.count()
	if c.index != 0 && !c.isScalar() {
		c = cell{kind: unknownBytes, source: trace.FromUnmodelled, havoc: c.havoc, offset: -whole, size: 2 * whole}
	}
	m.work += 1 + len(o.cells)/4
	if o.sharesCells {
		o.cells, o.sharesCells = st.arena.cells.Clone(o.cells, 1), false
	}
	if c.kind == written && o.kind == trace.External && !o.isUpdated {
		o.isUpdated = slices.ContainsFunc(o.cells, func(old cell) bool {
			return old.kind == seen && old.offset == c.offset && old.index == c.index && st.guessBehind(old.value) == trace.FromEntry
		})
	}
	o.cells = withoutCovered(o.cells, &c)
	if len(o.cells) >= maxCells {
		o.cells = append(o.cells[:0], cell{kind: unknownBytes, source: trace.FromUnmodelled, offset: -whole, size: 2 * whole})
	}
	if len(o.cells) == cap(o.cells) {
		o.cells = st.arena.cells.Clone(o.cells, len(o.cells)/2+1)
	}
	o.cells = append(o.cells, c)
	if c.kind == seen {
		return
	}
	o.version++
	if o.escaped {
		st.escape(c.value)
	}
	if target := st.object(c.value.base); target != nil && target.kind == trace.Stack && c.value.history != nil {
		m.noteEscapingStore(st, address, c)
	}
}

// withoutCovered is slices.DeleteFunc, which would copy each cell to test it.
func withoutCovered(cells []cell, by *cell) []cell {
	kept := 0
	for i := range cells {
		if old := &cells[i]; old.index != by.index || !by.covers(old.offset, old.size) {
			if kept < i {
				cells[kept] = *old
			}
			kept++
		}
	}
	return cells[:kept]
}

// store writes a scalar.
func (m *memory) store(st *state, address value, t *syntax.Type, key survey.Key, v value) {
	if o := st.object(address.base); t.IsPointer() && (o == nil || o.kind == trace.External) {
		st.havocs = st.arena.havocs.Put(havoc{alias: key, number: st.havocs.count() + 1, prev: st.havocs})
		if key == survey.PointeeKey(t) && t.Elem != nil && t.Elem.Kind == syntax.StructType {
			st.havocs.linkType = t
		}
	}
	m.put(st, address, cell{kind: written, key: key, size: max(t.Size, 1), value: v})
	if t.IsPointer() {
		bad := st.isBad(v)
		target := st.object(v.base)
		st.marks.assign(uint64(key.Name), bad || target != nil && (target.kind == trace.Stack || target.kind == trace.Heap && v.offset != 0))
		if bad {
			st.noteBadPointer(key.Name)
		}
	}
}

// setUnknown makes size bytes at address unknown.
func (m *memory) setUnknown(st *state, address value, size int64, from trace.Source) {
	if o := st.object(address.base); o == nil || o.kind != trace.Literal {
		m.put(st, address, cell{kind: unknownBytes, source: from, size: size})
	}
}

// load reads a scalar.
func (m *memory) load(st *state, address value, t *syntax.Type, key survey.Key) value {
	if !address.isSymbolic() {
		return m.unknownOf(st, t, trace.FromUnmodelled)
	}
	v, from, ok := m.recall(st, address, t, key)
	if ok {
		return v
	}
	former := v
	v = m.unknownOf(st, t, from)
	if o := st.object(former.base); o != nil && o.kind == trace.Heap && t.IsPointer() {
		st.setNumber(v.base, number{Span: interval.AnyAddress, source: from, formerly: former.base})
	} else if l := m.hintFor(st, address, t, key); l != nil {
		st.setNumber(v.base, number{Span: interval.AnyAddress, source: from, hint: l})
	}
	if o := st.object(address.base); o != nil && o.resource != unset && t.IsPointer() && from == trace.FromEntry {
		list := st.edit(o.resource)
		list.borrowed = append(slices.Clip(list.borrowed), v.base)
		st.edit(v.base).resource = o.resource
	}
	m.put(st, address, cell{kind: seen, key: key, size: max(t.Size, 1), value: v})
	return v
}

// recall returns the scalar at address, or else the source of the unknown value there, and what it has replaced.
func (m *memory) recall(st *state, address value, t *syntax.Type, key survey.Key) (value, trace.Source, bool) {
	unseen := st.contentSource(address)
	o := st.object(address.base)
	if o == nil {
		return value{}, unseen, false
	}
	if t.Volatile && o.kind != trace.Stack && !t.IsPointer() {
		return value{}, trace.FromSkipped, false
	}
	size := max(t.Size, 1)
	for i := len(o.cells) - 1; i >= 0; i-- {
		c := &o.cells[i]
		switch {
		case c.index == address.index && !c.overlaps(address.offset, size):
			continue
		case c.index == address.index && c.covers(address.offset, size), c.size >= whole && c.offset <= 0:
			return m.readCell(st, o, c, address, t, key)
		case c.kind == seen, c.index != address.index && !c.key.MayAlias(key):
			continue
		}
		return value{}, trace.FromForgotten, false
	}
	return m.recallUnwritten(st, o, address, t, key)
}

func (m *memory) readCell(st *state, o *object, c *cell, address value, t *syntax.Type, key survey.Key) (value, trace.Source, bool) {
	if st.isChanged(o, c, t, key) || t.IsPointer() && st.mayBeAliased(o, c) && st.aliasedSince(c.havoc, key, t) {
		if c.kind == unknownBytes || c.kind == seen && !st.number(c.value.base).tested {
			return value{}, max(trace.FromSkipped, c.source), false
		}
		return c.value, trace.FromForgotten, false
	}
	switch {
	case c.isScalar():
		if c.size != max(t.Size, 1) || c.value.base == unset && !t.IsPointer() {
			return value{}, trace.FromUnmodelled, false
		}
		return c.value, 0, true
	case c.kind == unknownBytes:
		return value{}, c.source, false
	case t.IsPointer():
		read := *c.value.history
		read.Kind, read.Offset, read.From, read.Prev = trace.ReadOut, address.offset, key.Name, c.value.history
		return value{base: c.value.base, history: &read}, 0, true
	default:
		// A number that was never set may be anything.
		return constant(0), trace.FromInput, c.kind == zeroes
	}
}

// recallUnwritten is recall for bytes that the path has not touched.
func (m *memory) recallUnwritten(st *state, o *object, address value, t *syntax.Type, key survey.Key) (value, trace.Source, bool) {
	switch o.kind {
	case trace.Literal:
		v, ok := literalByte(o.expr, address.offset, t)
		return v, trace.FromUnmodelled, ok && address.index == 0
	case trace.Static:
		v := o.variable
		if !m.program.KeepsInitialValue(v) {
			if !m.fromStart || !v.Defined {
				return value{}, m.entrySource(v), false
			}
			if st.changedSince(o, 0, key) {
				return value{}, trace.FromSkipped, false
			}
		}
		if address.index != 0 && v.Init != nil {
			return value{}, trace.FromSkipped, false
		}
		initial, ok := m.initialValue(st, v, address.offset, t)
		return initial, trace.FromUnmodelled, ok
	default:
		return value{}, st.contentSource(address), false
	}
}

// entrySource is the source of what a static variable holds when the search begins.
func (m *memory) entrySource(v *syntax.Variable) trace.Source {
	if !v.Defined && !v.System && m.fromStart {
		return trace.FromInput
	}
	return trace.FromEntry
}

func (m *memory) fillWithZeroes(st *state, address value, size int64, by *syntax.Expr) {
	if o := st.object(address.base); o != nil && o.variable != nil && address.offset == 0 && size == o.variable.Type.Size {
		size = whole
	}
	m.put(st, address, cell{kind: zeroes, size: size, value: value{base: zero, history: m.exprStep(trace.Zeroed, by, nil)}})
}

// allocate returns the address of a new heap block with the given content.
func (m *memory) allocate(st *state, call *syntax.Expr, within interval.Span, content cellKind) value {
	address := m.unknown(st, within, trace.FromAllocation)
	o := st.edit(address.base)
	o.kind, o.expr, o.frame, o.escaped = trace.Heap, call, m.frame, false
	switch content {
	case zeroes:
		m.fillWithZeroes(st, address, whole, call)
	case unsetBytes:
		m.put(st, address, cell{kind: unsetBytes, size: whole, value: value{history: m.exprStep(trace.AllocatedUnset, call, nil)}})
	default:
		m.setUnknown(st, address, whole, trace.FromSkipped)
	}
	address.history = m.exprStep(trace.Allocated, call, nil)
	if m.limits.allocations && within.Low == 0 {
		st.setNumber(address.base, number{Span: within, source: trace.FromAllocation, failure: address.history})
	}
	return address
}

func (m *memory) noteEscapingStore(st *state, address value, c cell) {
	holder, home := st.object(address.base), st.object(c.value.base).frame
	if address.base == c.value.base && holder.variable != nil && holder.variable.Type.Size <= 2*c.size {
		// A struct that is nothing but links, and points to itself, is the head of a circular list.
		st.noteListHead(address)
	}
	if holder.kind == trace.External && st.number(address.base).source == trace.FromForgotten && st.object(c.value.base).variable == nil {
		// A loop that links blocks from alloca has lost track of the previous one.
		return
	}
	if holder.kind == trace.Temporary || holder.kind == trace.Stack && holder.frame.IsIn(home) || !m.frame.IsIn(home) {
		return
	}
	for d := st.escapingStores; d != nil; d = d.prev {
		if d.address.base == address.base && d.address.offset == address.offset && c.value.history.Follows(d.cell.value.history) {
			// The pointer was only moved, or saved and put back.
			return
		}
	}
	st.escapingStores = &escapingStore{address: address, cell: c, frame: home, calls: st.calls, prev: st.escapingStores}
	last := c.value.history
	st.marks.assign(last.Frame.Function.Position(last.Extent), true)
}
