package typing

import (
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// IsPrivate reports whether p is a struct that only the program knows. Other
// code may keep and hand back such an object, but makes none and leaves its members alone.
func (tb *Table) IsPrivate(p Pointee) bool { return !tb.inDoubt && tb.isOwn(p) }

func (tb *Table) isOwn(p Pointee) bool {
	return !tb.Ignore && !tb.allOpen && tb.IsRecord(p) && !tb.records[p].known && tb.isTrusted(p)
}

// HasPrivateType reports whether o is a variable or block of a private struct.
func (tb *Table) HasPrivateType(o signatures.Object) bool {
	b := tb.shapeOf(o)
	return b != nil && !b.untyped && !b.bytes && len(b.views) > 0 && tb.IsPrivate(tb.Of(b.views[0].Type))
}

// Reveal notes that code we cannot see knows t, and every type that it leads to.
func (tb *Table) Reveal(t *syntax.Type) {
	tb.eachRecordIn(t, func(r *record, t *syntax.Type) bool {
		if r.known || r.opaque || t.Size < 0 {
			return false
		}
		r.known = true
		tb.Version++
		tb.revealed = tb.Version
		return true
	})
}

// RevealAll notes that code we cannot see may include the program's own headers.
func (tb *Table) RevealAll() {
	if !tb.allOpen {
		tb.allOpen = true
		tb.Version++
		tb.revealed = tb.Version
	}
}

// MarkOpaque notes the incomplete types that t leads to as handles, of which a
// plugin knows no more than the code that loads it.
func (tb *Table) MarkOpaque(t *syntax.Type) {
	tb.eachRecordIn(t, func(r *record, t *syntax.Type) bool {
		r.opaque = r.opaque || t.Size < 0
		return false
	})
}

// eachRecordIn goes into the members of those that enter accepts.
func (tb *Table) eachRecordIn(t *syntax.Type, enter func(*record, *syntax.Type) bool) {
	for ; t != nil; t = t.Elem {
		for _, param := range t.Params {
			tb.eachRecordIn(param, enter)
		}
		if !isRecord(t) {
			continue
		}
		if id := tb.Of(t); enter(&tb.records[id], t) {
			for _, f := range t.Fields {
				tb.eachRecordIn(f.Type, enter)
			}
		}
	}
}

// Exposed returns the bytes that other code may read and write when it is given
// l. In a private struct that is only a member whose type the code knows, or
// the whole part that starts at l if it is given as a run of bytes.
func (tb *Table) Exposed(l signatures.Location, asBytes bool) (bytes signatures.Region, ok bool) {
	o, at := tb.space.Object(l), tb.space.Place(l)
	var t *syntax.Type
	if v := tb.names.VariableOf(o); v != nil {
		t = elementOf(v.Type)
	} else if b := tb.blocks.Get(o); b != nil && !b.untyped && len(b.views) > 0 && b.views[0].At.Bytes == 0 {
		t = b.Type
	}
	if t == nil || t.Size <= 0 || !tb.IsPrivate(tb.Of(t)) {
		return signatures.Everything, true
	}
	_, hasTail := tb.TailOf(o)
	switch {
	case !asBytes, hasTail && (at == signatures.Anywhere || at.Offset >= t.Size):
	case !at.IsExact() && at.End != signatures.Unbounded:
		return signatures.Place{Offset: at.Start}.Region(at.End - at.Start), true
	case at.IsExact() && at.Offset > 0 && at.Offset < t.Size:
		return at.Region(sizeOfPartAt(t, at.Offset)), true
	default:
		return signatures.Everything, true
	}
	if !at.IsExact() && at.Width == 0 && at.Stride%t.Size != 0 && at.Start == 0 && at.End == signatures.Unbounded || at.Offset >= t.Size {
		// It lies in the tail, or anywhere.
		return signatures.Place{Offset: t.Size}.Rest(), tb.blocks.Get(o) != nil && tb.blocks.Get(o).open
	}
	offset, isHandle := at.Offset, false
	for t.IsAggregate() && (offset != 0 || t.Kind == syntax.ArrayType || tb.IsPrivate(tb.Of(t))) {
		if t.Kind == syntax.ArrayType {
			t = elementOf(t)
			offset %= max(t.Size, 1)
			continue
		}
		isHandle = isHandle || offset == 0
		member := memberAt(t, offset)
		if member == nil {
			return bytes, false
		}
		t, offset = member.Type, offset-member.Offset
	}
	// Text may start in a header's last members, which it then takes the place of.
	return at.Region(t.Size), isRecord(t) || !isHandle && !hasTail && t.Size >= tb.names.Program.PointerSize
}

func memberAt(t *syntax.Type, offset int64) *syntax.Field {
	var found *syntax.Field
	for _, f := range t.Fields {
		if offset >= f.Offset && offset < f.Offset+f.Type.Size && (found == nil || f.Type.Size > found.Type.Size) {
			found = f
		}
	}
	return found
}

// sizeOfPartAt measures the largest part of t that starts at an offset, or the rest of an array.
func sizeOfPartAt(t *syntax.Type, offset int64) int64 {
	for offset > 0 && isRecord(t) {
		member := memberAt(t, offset)
		if member == nil {
			break
		}
		t, offset = member.Type, offset-member.Offset
	}
	return max(t.Size-offset, 1)
}
