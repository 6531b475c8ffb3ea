package semantics

import "github.com/ptsannotate/ptsannotate/syntax"

// Wrap returns n as a value of the integer type t.
func Wrap(n int64, t *syntax.Type) int64 {
	if t.Size <= 0 || t.Size >= 8 {
		return n
	}
	unused := 64 - 8*t.Size
	if t.Unsigned || t.IsPointer() {
		return int64(uint64(n) << unused >> unused)
	}
	return n << unused >> unused
}

// Fold computes a op b. It fails where C leaves the result undefined.
func Fold(op syntax.Op, a, b int64, t *syntax.Type) (n int64, ok bool) {
	switch op {
	case syntax.Add:
		return a + b, true
	case syntax.Sub:
		return a - b, true
	case syntax.Mul:
		return a * b, true
	case syntax.BitAnd:
		return a & b, true
	case syntax.BitOr:
		return a | b, true
	case syntax.BitXor:
		return a ^ b, true
	}
	switch {
	case b < 0, t.Unsigned && a < 0:
		return 0, false
	case op == syntax.ShiftLeft:
		return a << b, true
	case op == syntax.ShiftRight:
		return a >> b, true
	case b == 0:
		return 0, false
	case op == syntax.Div:
		return a / b, true
	default:
		return a % b, op == syntax.Rem
	}
}

// Commutes reports whether a op b is b op a.
func Commutes(op syntax.Op) bool {
	return op == syntax.Add || op == syntax.Mul || op == syntax.BitAnd || op == syntax.BitOr || op == syntax.BitXor
}
