package witness

import (
	"cmp"
	"math/rand/v2"
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A path that a real run takes must never be ruled out.
func TestNarrowingKeepsTheRealValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		real, x := random.Int64N(21)-10, number{Span: interval.AnyInteger}
		for range 12 {
			op, n := syntax.Equal+syntax.Op(random.IntN(6)), random.Int64N(21)-10
			if !semantics.Holds(op, cmp.Compare(real, n)) {
				op = semantics.Negated(op)
			}
			if !semantics.Holds(semantics.Mirrored(op), cmp.Compare(n, real)) || !x.allows(op, n) {
				t.Fatalf("%+v rules out %d op%d %d", x, real, op, n)
			}
			if x = x.narrowed(op, n); !x.allows(syntax.Equal, real) || op == syntax.NotEqual && x.allows(syntax.Equal, n) {
				t.Fatalf("%+v is wrong after %d op%d %d", x, real, op, n)
			}
		}
	}
}
