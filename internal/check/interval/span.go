// Package interval is the domain of integer ranges.
package interval

import "github.com/ptsannotate/ptsannotate/syntax"

// Limit bounds all ranges, so that adding two of them cannot overflow.
const Limit = 1 << 61

// A Span is a range of integers, ends included.
type Span struct{ Low, High int64 }

var (
	AnyInteger = Span{-Limit, Limit}
	AnyAddress = Span{0, Limit}
	NotNull    = Span{1, Limit}
)

// Of returns the range from low to high.
func Of(low, high int64) Span { return Span{low, high} }

// OfType returns the values of a scalar type.
func OfType(t *syntax.Type) Span {
	switch {
	case t.Bool:
		return Span{0, 1}
	case t.IsPointer(), t.Unsigned && t.Size >= 8:
		return AnyAddress
	case t.Kind != syntax.IntegerType, t.Size >= 8, t.Size <= 0:
		return AnyInteger
	case t.Unsigned:
		return Span{0, 1<<(8*t.Size) - 1}
	default:
		return Span{-1 << (8*t.Size - 1), 1<<(8*t.Size-1) - 1}
	}
}

// Clamp returns the nearest number within the Limit.
func Clamp(n int64) int64 { return min(max(n, -Limit), Limit) }

func (s Span) Shift(n int64) Span { return Span{Clamp(s.Low + Clamp(n)), Clamp(s.High + Clamp(n))} }

func (s Span) Within(o Span) bool { return s.Low >= o.Low && s.High <= o.High }

func (s Span) Contains(n int64) bool { return s.Low <= n && n <= s.High }

// OfOperation bounds a op b.
func OfOperation(op syntax.Op, a, b Span, t *syntax.Type) Span {
	const small = 1 << 30
	all := OfType(t)
	s := all
	switch {
	case op == syntax.Add:
		s = Span{Clamp(a.Low + b.Low), Clamp(a.High + b.High)}
	case op == syntax.Sub:
		s = Span{Clamp(a.Low - b.High), Clamp(a.High - b.Low)}
	case op == syntax.BitAnd && b.Low >= 0:
		s = Span{0, b.High}
	case op == syntax.Rem && b.Low > 0 && a.Low < 0:
		s = Span{1 - b.High, b.High - 1}
	case a.Low < 0 || b.Low < 0:
	case op == syntax.Rem && b.High > 0:
		s = Span{0, min(a.High, b.High-1)}
	case op == syntax.Div && b.Low > 0:
		s = Span{a.Low / b.High, a.High / b.Low}
	case op == syntax.ShiftRight:
		s = Span{a.Low >> b.High, a.High >> b.Low}
	case op == syntax.Mul && a.High < small && b.High < small:
		s = Span{a.Low * b.Low, a.High * b.High}
	case op == syntax.Mul && a.Low < small && b.Low < small:
		s.Low = a.Low * b.Low
	case op == syntax.BitOr:
		s.Low = max(a.Low, b.Low)
	}
	if op == syntax.Add && s.Low >= all.Low && s.Low < all.High {
		// Sums are taken not to overflow.
		s.High = min(s.High, all.High)
	}
	if !s.Within(all) || s.Low > s.High {
		return all
	}
	return s
}
