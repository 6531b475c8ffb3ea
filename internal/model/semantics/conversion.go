package semantics

import "github.com/ptsannotate/ptsannotate/syntax"

// KeepsValue reports whether the integer type to has every value of the integer type from.
func KeepsValue(from, to *syntax.Type) bool {
	switch {
	case from.Bool || to.Bool:
		return from.Bool
	case from.Unsigned == to.Unsigned:
		return to.Size >= from.Size
	default:
		return from.Unsigned && to.Size > from.Size
	}
}
