package typing

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An Offset is a distance into a block: so many bytes after some steps of unknown length.
type Offset struct {
	Steps int
	Bytes int64
}

// Plus returns the offset that lies inner further on.
func (o Offset) Plus(inner Offset) Offset {
	if inner.Steps > 0 {
		return Offset{o.Steps + inner.Steps, inner.Bytes}
	}
	return Offset{o.Steps, o.Bytes + inner.Bytes}
}

// A View is a type as which a new block is used.
type View struct {
	Type     *syntax.Type
	At       Offset
	In       string // the function that uses it so
	ByCaller bool   // it is the size that some caller of that function asks for
}

// A Use is what one function does with the new block that a call gives it.
type Use struct {
	Call     *syntax.Expr
	Views    []View
	Measured []View  // the types whose sizeof an argument is a multiple of
	Returned Offset  // where the function's own result points in it
	Sizes    []int64 // the constants among the call's arguments that come from sizeof
	Units    []int64 // those that an argument is a multiple of
	Factors  []int64 // those that a part of an argument is a multiple of
	Bytes    int64   // the one plain constant that it asks for, if any
	Sums     bool    // an argument adds two sizes
	Text     bool    // it is made to hold a string
}

// A Block is what is known of the type of a heap object.
type Block struct {
	// Type is the largest that it is used as, and Constructor the function that
	// gives it that type. They are zero if nothing shows one.
	Type        *syntax.Type
	Constructor string
	// Offset is where that type starts, and negative if the program works that out as it runs.
	Offset int64

	views       []View
	isAllocated bool  // it is no variable or mapping
	open        bool  // it may be larger than its views
	array       bool  // its size is a multiple of its type's
	single      bool  // it is a variable
	raw         bool  // the user says that it may be anything
	untyped     bool  // nothing shows a type
	bytes       bool  // it is an array of numbers
	asBytes     bool  // the program converts its address to a char pointer
	isChunk     bool  // a pool cuts pieces from what follows its header
	limit       int64 // the size of one element, or Unbounded
}

// BlockOf returns what is known of a heap or alloca object, or nil.
func (tb *Table) BlockOf(o signatures.Object) *Block {
	if b := tb.blocks.Get(o); b != nil && b.isAllocated {
		return b
	}
	return nil
}

// NoteChunk says that a pool cuts pieces from o, so that its header is not the start of a larger struct.
func (tb *Table) NoteChunk(o signatures.Object) {
	if b := tb.blocks.Get(o); b != nil {
		b.isChunk = true
	}
}

// BlocksMadeBy lists the objects that a call allocates, itself or for the wrappers around it.
func (tb *Table) BlocksMadeBy(call *syntax.Expr) []signatures.Object { return tb.madeBy[call] }

// IsSingle reports whether the block is one struct at a known offset, so that
// filters never move a pointer into it to another place than it has.
func (b *Block) IsSingle() bool { return len(b.views) == 0 || !b.open && b.Offset >= 0 }

// Allocate types the object o by the chain of calls that makes it, innermost
// first. A block that stands in for those of a wrapper's callers, which have
// names of their own, is no larger than the wrapper shows.
func (tb *Table) Allocate(o signatures.Object, chain []Use, standsIn bool) {
	for _, use := range chain {
		if made := tb.madeBy[use.Call]; len(made) == 0 || made[len(made)-1] != o {
			tb.madeBy[use.Call] = append(made, o)
		}
	}
	b := tb.blockFrom(chain, standsIn)
	if b.isAllocated = true; standsIn && !b.raw {
		b.open, b.untyped = false, false
	}
	old := tb.blocks.Get(o)
	if old == nil {
		*tb.blocks.At(o) = b
		return
	}
	grew := b.open && !old.open || b.untyped && !old.untyped || b.bytes && !old.bytes || b.limit > old.limit
	old.open, old.untyped, old.bytes = old.open || b.open, old.untyped || b.untyped, old.bytes || b.bytes
	old.raw = old.raw || b.raw
	old.array, old.limit = old.array || b.array, max(old.limit, b.limit)
	for _, v := range b.views {
		if !slices.ContainsFunc(old.views, func(w View) bool { return w.At == v.At && tb.Of(w.Type) == tb.Of(v.Type) }) {
			old.views, grew = append(old.views, v), true
		}
	}
	if old.Type != nil && b.Type != nil && isRecord(old.Type) && isRecord(b.Type) && b.Offset == old.Offset && b.Type.Size > old.Type.Size {
		old.Type, old.Constructor = b.Type, b.Constructor
	}
	if grew {
		tb.widen(o)
	}
}

func (tb *Table) blockFrom(chain []Use, standsIn bool) *Block {
	var views, measured []View
	var base Offset
	for _, use := range chain {
		for _, v := range use.Views {
			views = append(views, View{Type: elementOf(v.Type), At: base.Plus(v.At), In: v.In})
		}
		for _, v := range use.Measured {
			if v.ByCaller && (standsIn || use.Call != chain[len(chain)-1].Call) {
				continue
			}
			measured = append(measured, View{Type: v.Type, At: base, In: v.In})
		}
		base = base.Plus(use.Returned)
	}
	b := &Block{limit: signatures.Unbounded, open: true}
	isHandle := func(v View) bool { return isRecord(v.Type) && v.Type.Size < 0 }
	if slices.ContainsFunc(views, isHandle) {
		if views = slices.DeleteFunc(views, isHandle); !slices.ContainsFunc(views, func(v View) bool { return isRecord(v.Type) }) {
			views = nil // the type behind an opaque handle is not seen here
		}
	}
	shown := slices.Clone(views)
	for _, m := range measured {
		// A size may be that of something else, such as a container's elements.
		rivals := slices.DeleteFunc(slices.Clone(shown), func(v View) bool {
			return v.At.Steps < m.At.Steps || v.At.Steps == m.At.Steps && v.At.Bytes < m.At.Bytes || isStorage(v.Type) && !v.Type.IsPointer()
		})
		if len(rivals) == 0 || rivals[0].At == m.At && isRecord(m.Type) && isRecord(rivals[0].Type) && tb.extends(m.Type, rivals[0].Type) {
			views = append(views, m)
		}
	}
	b.views = tb.anchor(views)
	if shown = slices.Concat(b.views, views); len(shown) > 0 {
		main := shown[0]
		for _, v := range b.views {
			if v.At.Bytes > main.At.Bytes && main.Type.IsPointer() || v.Type.Size > main.Type.Size {
				main = v
			}
		}
		b.Type, b.Constructor, b.Offset = main.Type, main.In, main.At.Bytes
		if main.At.Steps > 0 {
			b.Offset = -1
		}
	}
	tb.measure(b, chain)
	b.array = b.array || b.Type != nil && !objects.EndsOpen(b.Type) && slices.ContainsFunc(chain, func(use Use) bool { return slices.Contains(use.Factors, b.Type.Size) })
	isText := slices.ContainsFunc(chain, func(use Use) bool { return use.Text })
	switch {
	case tb.isRaw(b, chain):
		b.raw, b.untyped = true, true
	case b.Type == nil && !isText:
		b.untyped = true
	case len(b.views) > 0:
		b.open = b.open || slices.ContainsFunc(views, func(v View) bool { return tb.liesInTail(v, b) })
	case isText && len(chain[len(chain)-1].Sizes) == 0, isOneNumber(b.Type, chain):
		b.open = false
	default:
		b.bytes = true
	}
	return b
}

// anchor keeps the views that are not storage and whose offsets from one
// another are known. If the first lies at an unknown offset, it is taken to be zero.
func (tb *Table) anchor(views []View) []View {
	var kept []View
	for _, v := range views {
		isMemberSeen := func(w View) bool {
			return w.At == v.At && w.Type.Kind == syntax.StructType && tb.extends(v.Type, w.Type)
		}
		if !isStorage(v.Type) && v.Type.Kind != syntax.FunctionType && (v.Type.Kind != syntax.UnionType || !slices.ContainsFunc(views, isMemberSeen)) {
			kept = append(kept, v)
		}
	}
	if len(kept) == 0 {
		return nil
	}
	first := slices.MinFunc(kept, func(a, b View) int { return a.At.Steps - b.At.Steps }).At.Steps
	kept = slices.DeleteFunc(kept, func(v View) bool { return v.At.Steps != first })
	if least := slices.MinFunc(kept, func(a, b View) int { return int(a.At.Bytes - b.At.Bytes) }).At.Bytes; first > 0 || least < 0 {
		for i := range kept {
			kept[i].At.Bytes -= least
		}
	}
	// The views that are parts of others say nothing more.
	slices.SortStableFunc(kept, func(a, b View) int { return int(b.Type.Size - a.Type.Size) })
	var outermost []View
	for _, v := range kept {
		if !slices.ContainsFunc(outermost, func(w View) bool { return tb.contains(w, v) }) {
			outermost = append(outermost, v)
		}
	}
	slices.SortStableFunc(outermost, func(a, b View) int { return int(a.At.Bytes - b.At.Bytes) })
	return outermost
}

func (tb *Table) contains(outer, inner View) bool {
	at := signatures.Place{Offset: inner.At.Bytes - outer.At.Bytes}.Region(1)
	if !isRecord(inner.Type) {
		return at.First >= 0 && at.First < outer.Type.Size && (isRecord(outer.Type) || tb.Of(outer.Type) == tb.Of(inner.Type))
	}
	return slices.ContainsFunc(tb.partsOf(outer.Type, inner.Type), func(p signatures.Place) bool { return p.Region(1).Overlaps(at) })
}

// liesInTail reports whether a view at an unknown offset is no part of the block's own type.
func (tb *Table) liesInTail(v View, b *Block) bool {
	return isRecord(v.Type) && v.At.Steps > b.views[0].At.Steps && len(tb.partsOf(b.Type, v.Type)) == 0
}

// measure closes a block whose size is that of its type, or a multiple. The
// call that shows the size counts only if none further in adds to it.
func (tb *Table) measure(b *Block, chain []Use) {
	scaled := false
	for _, use := range chain {
		switch {
		case len(b.views) > 0 && slices.Contains(use.Units, b.Type.Size) && !use.Sums:
			b.open, b.array = false, true
			return
		case len(b.views) > 0 && slices.Contains(use.Sizes, b.Type.Size) && !use.Sums:
			b.open = false
			return
		case use.Sums:
			return
		case use.Bytes > 0 && use.Bytes < tb.names.Program.PointerSize && !scaled:
			b.limit = use.Bytes
			return
		case len(use.Sizes) == 1 && use.Sizes[0] > 2*tb.names.Program.PointerSize:
			b.limit = use.Sizes[0]
			return
		}
		scaled = scaled || len(use.Sizes)+len(use.Units)+len(use.Factors) > 0
	}
}

func (tb *Table) isRaw(b *Block, chain []Use) bool {
	if b.Type != nil && slices.Contains(tb.Raw, b.Type.Spelling()) {
		return true
	}
	return slices.ContainsFunc(chain, func(use Use) bool { return use.allocator() != "" && slices.Contains(tb.Raw, use.allocator()) })
}

// allocator is the name of the function that is called, if the call names it.
func (use Use) allocator() string {
	if callee := use.Call.Callee(); callee != nil {
		return callee.Name
	}
	return ""
}

// hasRoomFor is true of any union, since a block may be made for just one member.
func (b *Block) hasRoomFor(t *syntax.Type) bool {
	return t.Size <= b.limit || t.Kind == syntax.UnionType
}

func isOneNumber(t *syntax.Type, chain []Use) bool {
	return t != nil && t.Size > 1 && !t.IsPointer() && !isRecord(t) && slices.ContainsFunc(chain, func(use Use) bool {
		return use.hasOneArgument() && slices.Contains(use.Sizes, t.Size)
	})
}

func (use Use) hasOneArgument() bool { return use.Call.Kind == syntax.Call && len(use.Call.Args) == 1 }

// A Likeness is equal for the blocks that have one layout.
type Likeness struct {
	pointee            Pointee
	offset, size       int64
	open, array, isRaw bool
}

// LikenessOf describes the layout of a block or a variable.
func (tb *Table) LikenessOf(o signatures.Object) Likeness {
	if v := tb.names.VariableOf(o); v != nil {
		return Likeness{pointee: tb.Of(v.Type), size: elementOf(v.Type).Size, array: v.Type.Kind == syntax.ArrayType}
	}
	b := tb.blocks.Get(o)
	if b == nil || b.Type == nil {
		return Likeness{open: b != nil && b.open}
	}
	return Likeness{tb.Of(b.Type), b.Offset, b.Type.Size, b.open, b.array, tb.IsRaw(o)}
}
