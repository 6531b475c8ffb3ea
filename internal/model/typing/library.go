package typing

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// IsLibraryData reports whether o is the library's own text or structs, and not
// room that it gives the program, as a mapping is.
func (tb *Table) IsLibraryData(o signatures.Object) bool {
	return tb.space.Kind(o) == signatures.Library && !libc.IsStorage(tb.space.Signature(o).Identifier)
}

// isLibraryType reports whether the C library may have made an object of the record p.
func (tb *Table) isLibraryType(p Pointee) bool {
	return !tb.isTrusted(p) || slices.ContainsFunc(tb.records[p].definitions, (*syntax.Type).InSystemHeader)
}
