package treewalk_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
)

func TestCallsOfUnknownCodeShareTheirCallbacks(t *testing.T) {
	const callbacks, calls = tuning.WideCall + 1, 20
	var source strings.Builder
	source.WriteString("void outside(void *);\nstatic int a;\n")
	for i := range callbacks {
		fmt.Fprintf(&source, "static int f%d(int *p) { return *p; }\n", i)
	}
	source.WriteString("static int (*table[])(int *) = {")
	for i := range callbacks {
		fmt.Fprintf(&source, "f%d, ", i)
	}
	source.WriteString("};\nint main(void) {\n" + strings.Repeat("outside(table);\n", calls) + "return f0(&a);\n}\n")
	result := analyze(tuning.With(t.Context(), tuning.Switches{Staged: true}), t, loadText(t, source.String()))

	if len(result.Calls) != calls+1 || len(result.WideCalls) != calls {
		t.Fatalf("got %d edges and %d wide calls, want %d and %d", len(result.Calls), len(result.WideCalls), calls+1, calls)
	}
	if &result.WideCalls[0].Callees[0] != &result.WideCalls[calls-1].Callees[0] {
		t.Error("each wide call has a list of its own")
	}
	toLast := 0
	for edge := range result.AllCalls {
		if edge.Callee.Name == fmt.Sprint("f", callbacks-1) {
			toLast++
		}
	}
	if toLast != calls {
		t.Errorf("%d calls may run the last callback, want %d", toLast, calls)
	}
	for _, fact := range result.Facts {
		if fact.Function != nil && fact.Expr() == "p" && !fact.MayBeNull {
			t.Fatalf("unknown code may pass null to %s", fact.Function.Name)
		}
	}
	if len(result.Unreachable) > 0 {
		t.Errorf("%s was not walked", result.Unreachable[0].Function.Name)
	}
}
