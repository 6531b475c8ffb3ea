package semantics

import "github.com/ptsannotate/ptsannotate/syntax"

// This file says when an integer is an address.

const (
	// maxSentinel is kept low, since firmware has registers at small addresses.
	maxSentinel = 16
	// smallMask bounds the masks that leave only the low bits of an address, which are no address.
	smallMask = 4096
)

// IsSentinel reports whether a cast makes a pointer of a constant too close to zero to be an address, such as (void *)-1.
func IsSentinel(cast *syntax.Expr) bool {
	n := cast.WithoutCasts()
	return cast.Type.IsPointer() && n.Kind == syntax.Constant && n.Known && n.Value != 0 && n.Value > -maxSentinel && n.Value < maxSentinel
}

// isSmallMask reports whether e keeps only the bits of an address that say how it is aligned.
func isSmallMask(e *syntax.Expr) bool {
	e = e.WithoutCasts()
	return e.Known && 0 <= e.Value && e.Value < smallMask
}

// AddressesKept says which operands of "x op y" on integers may pass an address on to the result. Y is nil for ++ and --.
// Whether x - y is a difference of addresses, and so none, depends on what y holds, which the caller knows.
func AddressesKept(op syntax.Op, y *syntax.Expr) (ofX, ofY bool) {
	if !MayKeepAddress(op) || op == syntax.BitAnd && isSmallMask(y) {
		return false, false
	}
	return true, op != syntax.Sub && op != syntax.Div && op != syntax.ShiftLeft && op != syntax.ShiftRight
}

// AlwaysKeepsAddress is false for the operations on an integer that may also turn an address into a plain number.
func AlwaysKeepsAddress(op syntax.Op) bool {
	return op == syntax.Add || op == syntax.Sub || op == syntax.BitAnd || op == syntax.BitOr || op == syntax.BitXor
}

// MayKeepAddress reports whether an operation on an address in an integer may give one.
func MayKeepAddress(op syntax.Op) bool {
	return op != syntax.Rem && op != syntax.Not && (op < syntax.Equal || op > syntax.GreaterEqual)
}

// IsAddress reports whether the integer e is plainly made from a pointer.
func IsAddress(e *syntax.Expr) bool {
	switch {
	case e.Type.IsPointer():
		return true
	case e.Kind == syntax.Cast:
		return IsAddress(e.X)
	case e.Kind == syntax.Binary && e.Op == syntax.Sub:
		return IsAddress(e.X) && !IsAddress(e.Y)
	case e.Kind == syntax.Binary && MayKeepAddress(e.Op):
		return IsAddress(e.X) || e.Y.Kind == syntax.Cast && IsAddress(e.Y)
	default:
		return false
	}
}
