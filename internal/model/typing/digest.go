package typing

import (
	"github.com/ptsannotate/ptsannotate/internal/model/stable"
)

// Write writes all that the table knows before a solver starts, when it has no blocks.
func (tb *Table) Write(w *stable.TypeWriter) {
	w.Flags(tb.Ignore, tb.inDoubt, tb.allOpen)
	w.Numbers(int64(tb.Version), int64(tb.revealed))
	stable.Each(&w.Hasher, tb.Raw, w.Text)
	stable.Each(&w.Hasher, tb.records, func(r record) {
		w.Text(r.key)
		w.Text(r.name)
		w.Numbers(int64(r.element), int64(r.pointers))
		w.Flags(r.isHandle, r.known, r.opaque)
		stable.Each(&w.Hasher, r.definitions, w.Type)
		stable.Each(&w.Hasher, r.standIns, func(s standIn) { w.Numbers(int64(s.other), s.offset) })
	})
}

// Write writes all of a use that a block's layout depends on.
func (use Use) Write(w *stable.TypeWriter) {
	for _, views := range [...][]View{use.Views, use.Measured} {
		stable.Each(&w.Hasher, views, func(v View) {
			w.Type(v.Type)
			w.Numbers(int64(v.At.Steps), v.At.Bytes)
			w.Flags(v.ByCaller)
		})
	}
	for _, sizes := range [...][]int64{use.Sizes, use.Units, use.Factors} {
		w.Numbers(int64(len(sizes)))
		w.Numbers(sizes...)
	}
	w.Numbers(int64(use.Returned.Steps), use.Returned.Bytes, use.Bytes)
	w.Flags(use.Sums, use.Text, use.hasOneArgument())
	w.Text(use.allocator())
}
