package witness

import (
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// copyBytes copies size bytes, as the expression by does. The type may be nil.
func (m *memory) copyBytes(st *state, to, from value, size int64, t *syntax.Type, by *syntax.Expr) {
	if t != nil && t.Size == 0 {
		return
	}
	if size <= 0 {
		size = whole
	}
	o := st.object(from.base)
	var room [16]cell
	cells := room[:0]
	if o != nil && from.index == 0 && to.index == 0 {
		cells = m.cellsIn(st, cells, o, from.offset, size)
	}
	// Members that the path has not read yet must be equal in both copies.
	if t != nil && from.isSymbolic() && (o == nil || o.escaped || from.index != 0 || to.index != 0) {
		cells = m.readMembers(st, cells, from, t, 0)
	}
	unseen := st.contentSource(from)
	if o != nil && o.kind != trace.External {
		unseen = max(unseen, trace.FromSkipped)
	}
	m.setUnknown(st, to, size, unseen)
	for _, c := range cells {
		if c.isScalar() {
			c.kind = written
			if by != nil {
				c.value = m.withStep(c.value, trace.Assigned, by)
			}
		}
		m.put(st, to.plus(c.offset), c)
	}
}

// cellsIn fills an empty list with what is known of size bytes at offset, counted from there.
func (m *memory) cellsIn(st *state, cells []cell, o *object, offset, size int64) []cell {
	for _, c := range o.cells {
		if c.index != 0 {
			if c.kind != seen {
				cells = append(cells[:0], cell{kind: unknownBytes, source: trace.FromUnmodelled, size: size})
			}
			continue
		}
		if !c.overlaps(offset, size) {
			continue
		}
		start, end := max(c.offset, offset), min(c.offset+c.size, offset+size)
		if c.isScalar() && end-start < c.size || st.changedSince(o, c.havoc, c.key) {
			c = cell{kind: unknownBytes, source: trace.FromUnmodelled}
		}
		c.offset, c.size = start-offset, end-start
		cells = append(cells, c)
	}
	return cells
}

// readMembers appends a cell for each pointer and integer of the struct at address + offset.
func (m *memory) readMembers(st *state, cells []cell, address value, t *syntax.Type, offset int64) []cell {
	for _, f := range t.Fields {
		switch {
		case len(cells) >= maxMembers:
			return cells
		case f.Type.Kind == syntax.StructType && !f.InUnion:
			cells = m.readMembers(st, cells, address, f.Type, offset+f.Offset)
		case f.Type.IsPointer(), f.Type.Kind == syntax.IntegerType && f.Bits == 0 && !f.InUnion:
			key := m.program.FieldKey(f)
			v := m.load(st, address.plus(offset+f.Offset), f.Type, key)
			cells = append(cells, cell{key: key, offset: offset + f.Offset, size: f.Type.Size, value: v})
		}
	}
	return cells
}
