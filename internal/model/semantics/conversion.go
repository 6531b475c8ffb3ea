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

// A Conversion is what a change of type does to an address.
type Conversion uint8

// The kinds of Conversion.
const (
	Keeps     Conversion = iota // the bits stay, in a pointer or in an integer that is wide enough
	Discards                    // to void
	ToTruth                     // to _Bool
	ToPointer                   // from a number, which may or may not have been an address
	ToUnion                     // the value becomes one member, and the other bytes are not set
	Widens                      // from a number too narrow to be an address
	Truncates                   // to a number too narrow to be one
)

// ConversionOf classifies a change of type, on a machine whose pointers take word bytes.
func ConversionOf(from, to *syntax.Type, word int64) Conversion {
	switch {
	case to.Kind == syntax.VoidType:
		return Discards
	case to.Bool:
		return ToTruth
	case to.IsPointer() && !from.IsPointer():
		return ToPointer
	case to.Kind == syntax.UnionType && !from.IsAggregate():
		return ToUnion
	case to.Kind == syntax.IntegerType && from.Size < word && to.Size >= word:
		return Widens
	case !to.IsAggregate() && from.Size >= word && to.Size < word:
		return Truncates
	default:
		return Keeps
	}
}
