package objects

import (
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// MoveKind says how a Move changes a place.
type MoveKind uint8

// The kinds of Move.
const (
	Stay         MoveKind = iota
	ToMember              // Bytes further on, in the same element
	ToElements            // to any element, of size Bytes, of the array of size Extent that starts here
	ByElements            // by any multiple of Bytes
	ByBytes               // by exactly Bytes, perhaps out of a member array: container_of and its kin
	ToAnywhere            // to any byte of the object
	ToHead                // to where an entry would start, if this head of a list were the link of one
	ToType                // nowhere, but only what may be a Pointee is left; see package typing
	ToStoredType          // the same for a void * out of memory: raw bytes pass as plain numbers, or as a type that they have been given elsewhere
	ToCopiedWord          // the same for an integer that is read as a pointer: it is a copy of one, and not the result of arithmetic
	ToKnownType           // the same, but raw bytes pass only if they have been given that type elsewhere
	ToOwnType             // the same for a member of a union that was written as another: no struct passes because of a cast
	ToStart               // nothing is dropped, but a blurred place goes back to where a Pointee starts
	ToEntry               // as ToOwnType, but a block whose layout is not known passes
	ToBytes               // only what may be read as characters is left, and it is noted as being so read
	ToBytesOfAny          // the same for a void *, which notes nothing if it is to all sorts of things
	ToChunks              // the first Bytes of a piece go back to its pool, which may take them for the memory that it cut them from
)

// A Pointee numbers a type that pointers point to.
type Pointee int32

// A Move is what an expression does to the places that a pointer points to.
type Move struct {
	Kind          MoveKind
	IsRow         bool // the array is a row of a matrix, which programs walk past
	Pointee       Pointee
	Bytes, Extent int64
}

// IsFilter reports whether m drops locations by their type.
func (m Move) IsFilter() bool { return m.Kind >= ToType }

// MemberMove is the move of &p->field.
func MemberMove(field *syntax.Field) Move {
	if field.Offset == 0 {
		return Move{}
	}
	return Move{Kind: ToMember, Bytes: field.Offset}
}

// DecayMove is the move from an array to a pointer to its elements.
func DecayMove(array *syntax.Expr) Move {
	extent := array.Type.Size
	if extent <= 0 || array.Field != nil && array.Field.OpenEnded {
		extent = signatures.Unbounded
	}
	element := array.Type.Elem
	for element.Size < 0 && element.Kind == syntax.ArrayType {
		element = element.Elem
	}
	return Move{Kind: ToElements, Bytes: max(element.Size, 1), Extent: extent, IsRow: array.Kind == syntax.Index || array.Kind == syntax.Deref}
}

// StepMove is the move of pointer + index, or pointer - index if op is Sub. A
// nil index is 1. Set recast when the sum is cast to another pointer type: a
// constant step then finds a member or a header, not a neighbouring element.
func StepMove(pointer *syntax.Type, op syntax.Op, index *syntax.Expr, recast bool) Move {
	size := int64(1)
	if pointer.IsPointer() {
		size, _ = semantics.Stride(pointer.Elem)
	}
	if index == nil {
		return Move{Kind: ByElements, Bytes: size}
	}
	index = index.WithoutCasts()
	if index.Kind != syntax.Constant || !index.Known {
		if recast && size == 1 && op == syntax.Sub {
			return Move{Kind: ToAnywhere}
		}
		return Move{Kind: ByElements, Bytes: size}
	}
	bytes := index.Value * size
	if op == syntax.Sub {
		bytes = -bytes
	}
	switch {
	case bytes == 0:
		return Move{}
	case recast || index.Layout && size == 1:
		return Move{Kind: ByBytes, Bytes: bytes}
	default:
		return Move{Kind: ByElements, Bytes: size}
	}
}

// Apply appends to out the locations that l may move to.
func (m Move) Apply(space *signatures.Space, l signatures.Location, out []signatures.Location) []signatures.Location {
	if m.Kind == Stay || !l.IsMemory() {
		return m.applyOutsideMemory(l, out)
	}
	o, place := space.Object(l), space.Place(l)
	switch m.Kind {
	case ToMember:
		place = place.Member(m.Bytes)
	case ToElements:
		if m.IsRow && place.IsExact() {
			m.Extent = signatures.Unbounded
		}
		place = place.Elements(m.Bytes, m.Extent)
	case ByElements:
		place = place.Step(m.Bytes)
	case ByBytes:
		if before := place.Offset + m.Bytes; !place.IsExact() && before >= 0 && before < place.Start {
			out = append(out, space.At(o, signatures.Place{Offset: before}))
		}
		if place.Width > 0 {
			out = append(out, l)
		}
		place = place.Member(m.Bytes)
	default:
		place = signatures.Anywhere
	}
	return append(out, space.At(o, place))
}

func (m Move) applyOutsideMemory(l signatures.Location, out []signatures.Location) []signatures.Location {
	if m.Kind == Stay || m.Kind == ToElements {
		return append(out, l)
	}
	switch {
	case l == signatures.NullLocation && m.Kind == ToMember:
		return append(out, signatures.NearNullLocation)
	case l == signatures.NullLocation, l == signatures.NearNullLocation && m.Kind != ToMember:
		return append(out, signatures.NullLocation, signatures.NearNullLocation)
	default:
		return append(out, l)
	}
}
