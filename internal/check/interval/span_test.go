package interval

import (
	"math/rand/v2"
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

func TestOperationHoldsTheResult(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	around := func(n int64) Span { return Span{n - random.Int64N(5), n + random.Int64N(5)} }
	integer := &syntax.Type{Kind: syntax.IntegerType, Size: 4}
	for range 20000 {
		op, a, b := syntax.Add+syntax.Op(random.IntN(10)), random.Int64N(200)-50, random.Int64N(20)-5
		x, y := around(a), around(b)
		if n, ok := semantics.Fold(op, a, b, integer); ok && !OfOperation(op, x, y, integer).Contains(n) {
			t.Fatalf("%v op%d %v lacks %d op %d = %d", x, op, y, a, b, n)
		}
	}
}
