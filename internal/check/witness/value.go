package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A symbol names a number that the search does not know. As a pointer it also
// names the object pointed to. Negative symbols are functions.
type symbol int32

const (
	unset       symbol = iota // the base of a value that was never set
	zero                      // the base of a constant
	firstSymbol               // the first that stands for something unknown

	// pureCalls is the symbol that remembers the answers of pure functions.
	pureCalls = firstSymbol
)

// A value is base + index + offset. The value of a struct is the address of a
// copy. The zero value was never set.
type value struct {
	base    symbol
	index   symbol // a pointer's distance in bytes that is not constant, or 0
	offset  int64
	history *trace.Step // how a pointer of interest got here, latest first
}

func constant(n int64) value { return value{base: zero, offset: n} }

func (m *memory) functionValue(f *syntax.Function) value {
	return value{base: symbol(-1 - m.indexOf(f))}
}

func (v value) isConstant() bool { return v.base == zero }
func (v value) isSymbolic() bool { return v.base >= firstSymbol }
func (v value) isFunction() bool { return v.base < 0 }

// isNull reports whether v is a null pointer, or the address of a member of one.
func (v value) isNull() bool { return v.base == zero && v.history != nil }

func (v value) plus(n int64) value {
	v.offset += n
	return v
}

// A number is what a path knows of a symbol. It is never changed once stored.
type number struct {
	interval.Span
	source     trace.Source
	tested     bool
	isResult   bool // of a call that was skipped
	isDistance bool // it is a difference of pointers
	// formerly is the pointer that the same memory held before a loop or a call was passed over.
	formerly symbol
	// needs is a symbol that is not zero if this one is not, as x is for x & 4.
	needs symbol
	// ones and zeros hold the bits known to be set and to be clear.
	ones, zeros int64
	excluded    []int64
	derived     *derivation
	firstUse    *trace.Step // the dereference of a call's result that no test came before
	nullTest    *trace.Step // the test that found the pointer to be null
	failure     *trace.Step // the library call that made the pointer, if it may return null
	hint        *hint       // the skipped call that made the pointer, if it may have left it null or unset
}

// A derivation remembers the symbol given to an operation on another, so that
// doing it again gives the same one.
type derivation struct {
	operation
	result symbol
	next   *derivation
}

// An operation is (its symbol + offset) op (other + operand).
type operation struct {
	op                syntax.Op
	other             symbol
	index, otherIndex symbol
	offset, operand   int64
}

// allows reports whether the number may be such that "number op n" holds.
func (x *number) allows(op syntax.Op, n int64) bool {
	switch op {
	case syntax.Equal:
		return x.Contains(n) && n&x.ones == x.ones && n&x.zeros == 0 && !slices.Contains(x.excluded, n)
	case syntax.NotEqual:
		return x.Low != n || x.High != n
	case syntax.Less:
		return x.Low < n
	case syntax.LessEqual:
		return x.Low <= n
	case syntax.Greater:
		return x.High > n
	default:
		return x.High >= n
	}
}

// narrowed returns the number once "number op n" is known to hold.
func (x number) narrowed(op syntax.Op, n int64) number {
	x.tested = true
	switch op {
	case syntax.Equal:
		x.Span = interval.Of(n, n)
	case syntax.NotEqual:
		switch {
		case n == x.Low:
			x.Low++
		case n == x.High:
			x.High--
		case x.Contains(n) && len(x.excluded) < maxExcluded:
			x.excluded = append(slices.Clip(x.excluded), n)
		}
	case syntax.Less:
		x.High = min(x.High, n-1)
	case syntax.LessEqual:
		x.High = min(x.High, n)
	case syntax.Greater:
		x.Low = max(x.Low, n+1)
	default:
		x.Low = max(x.Low, n)
	}
	for x.Low < x.High && slices.Contains(x.excluded, x.Low) {
		x.Low++
	}
	for x.Low < x.High && slices.Contains(x.excluded, x.High) {
		x.High--
	}
	return x
}
