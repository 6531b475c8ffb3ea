package stable

import (
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A TypeWriter writes types to any depth: each in full when it is first met, and by its number after that.
type TypeWriter struct {
	Hasher
	met ordered.Numbering[*syntax.Type]
}

// Type writes t, which may be nil.
func (w *TypeWriter) Type(t *syntax.Type) {
	number, isNew := w.met.Of(t)
	if w.Numbers(int64(number)); !isNew {
		return
	}
	w.Add(w.Sum(func() { w.whole(t) }))
}

func (w *TypeWriter) whole(t *syntax.Type) {
	w.scalars(t)
	w.Flags(t.InSystemHeader())
	w.Type(t.Elem)
	Each(&w.Hasher, t.Params, w.Type)
	Each(&w.Hasher, t.Fields, func(f *syntax.Field) {
		w.field(f)
		w.Type(f.Type)
	})
}

// scalars writes all of t but the types that it is made of.
func (h *Hasher) scalars(t *syntax.Type) {
	h.Numbers(int64(t.Kind), t.Size, t.Len, t.Align)
	h.Text(t.Name)
	h.Flags(t.Unsigned, t.Bool, t.Const, t.Volatile, t.Variadic)
}

func (h *Hasher) field(f *syntax.Field) {
	h.Text(f.Name)
	h.Numbers(f.Offset, int64(f.Bits))
	h.Flags(f.InUnion, f.OpenEnded)
}
