// Package interval bounds the value of an integer, as far as a walk needs to
// tell the results of a function apart. It has no arithmetic, so the bounds
// come from the program's constants, and a fixed point is soon reached.
package interval

import (
	"math"

	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An Interval is the numbers from Low to High. An unsigned number of 64 bits is
// held as its bits, so a large one is negative.
type Interval struct {
	Low, High int64
	NotZero   bool // zero is left out, although it lies inside
}

// Any is every number.
var Any = Interval{Low: math.MinInt64, High: math.MaxInt64}

// Exactly is one number.
func Exactly(n int64) Interval { return Interval{Low: n, High: n} }

// Signs is a set of the signs negative, zero and positive.
type Signs uint8

// Signs returns the signs that the numbers have.
func (r Interval) Signs() Signs {
	var signs Signs
	for i, has := range []bool{r.Low < 0, r.has(0), r.High > 0} {
		if has {
			signs |= 1 << i
		}
	}
	return signs
}

func (r Interval) has(n int64) bool { return r.Low <= n && n <= r.High && (n != 0 || !r.NotZero) }

// Join returns the least interval with the numbers of both.
func (r Interval) Join(other Interval) Interval {
	joined, _ := between(min(r.Low, other.Low), max(r.High, other.High), !r.has(0) && !other.has(0))
	return joined
}

// between returns the one spelling of an interval, and whether it has any number.
func between(low, high int64, notZero bool) (Interval, bool) {
	if notZero && low == 0 {
		low++
	}
	if notZero && high == 0 {
		high--
	}
	return Interval{low, high, notZero && low < 0 && high > 0}, low <= high
}

// Where returns the numbers x of r for which the comparison "x op n" holds in type t, and whether there are any.
func (r Interval) Where(op syntax.Op, n int64, t *syntax.Type) (Interval, bool) {
	switch {
	case op == syntax.Equal:
		return Exactly(n), r.has(n)
	case op == syntax.NotEqual:
		return r.without(n)
	case t.Unsigned && r.High < 0 && n >= 0:
		return r, semantics.Holds(op, 1)
	case t.Unsigned && (r.Low < 0 || n < 0):
		return r, true // the order of the bits is not that of the numbers
	case op == syntax.LessEqual:
		return between(r.Low, min(r.High, n), r.NotZero)
	case op == syntax.GreaterEqual:
		return between(max(r.Low, n), r.High, r.NotZero)
	case op == syntax.Less:
		below, ok := r.Where(syntax.LessEqual, n, t)
		rest, left := below.without(n)
		return rest, ok && left
	default:
		above, ok := r.Where(syntax.GreaterEqual, n, t)
		rest, left := above.without(n)
		return rest, ok && left
	}
}

func (r Interval) without(n int64) (Interval, bool) {
	switch {
	case r == Exactly(n):
		return r, false
	case n == r.Low:
		return between(n+1, r.High, r.NotZero)
	case n == r.High:
		return between(r.Low, n-1, r.NotZero)
	default:
		return between(r.Low, r.High, r.NotZero || n == 0)
	}
}

// Convert returns what the numbers become in a cast between two integer types.
func (r Interval) Convert(from, to *syntax.Type) Interval {
	switch {
	case semantics.KeepsValue(from, to):
		return r
	case to.Bool && !r.has(0):
		return Exactly(1)
	case to.Bool && r != Exactly(0):
		return Interval{High: 1}
	case r.Low == r.High:
		return Exactly(semantics.Wrap(r.Low, to))
	case semantics.Wrap(r.Low, to) == r.Low && semantics.Wrap(r.High, to) == r.High:
		return r
	default:
		return Interval{Any.Low, Any.High, !r.has(0) && to.Size >= from.Size}
	}
}
