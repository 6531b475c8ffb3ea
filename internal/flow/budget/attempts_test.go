package budget

import (
	"testing"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

func TestAFailedAttemptRulesOutOnlyItsLike(t *testing.T) {
	ctx := WithAttempts(t.Context(), &Attempts{})
	meter := func() *Meter {
		return New(ctx, &syntax.Program{}, dataflow.NewDomain(signatures.NewSpace(), 8), 1, nil)
	}
	first := meter()
	if !first.Expect(1000) || first.MustStop() || !meter().Expect(1000) {
		t.Fatal("an attempt is refused before any has failed")
	}
	if first.Steps = tuning.BaseWork; !first.MustStop() {
		t.Fatal("the attempt goes on past its budget")
	}
	if meter().Expect(900) || !meter().Expect(500) {
		t.Error("want no attempt on nearly as much code, and one on half as much")
	}
}

func TestACappedPreAnalysisHalvesTheBudgetOfItsLike(t *testing.T) {
	ctx := WithAttempts(t.Context(), &Attempts{})
	for want := range mostHalvings + 2 {
		if got := Halvings(ctx, true); got != min(want, mostHalvings) || Halvings(ctx, false) != 0 {
			t.Errorf("after %d libraries ran out: %d halvings for another, and %d for a program", want, got, Halvings(ctx, false))
		}
		NoteCapped(ctx, true)
	}
}
