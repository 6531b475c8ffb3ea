package budget

import (
	"context"

	"github.com/ptsannotate/ptsannotate/syntax"
)

type answeredKey struct{}

// WithAnswered returns a context whose analysis need give no facts for the
// functions of some units, unless it reaches them: another program answers for those.
func WithAnswered(ctx context.Context, units map[*syntax.Unit]bool) context.Context {
	return context.WithValue(ctx, answeredKey{}, units)
}

// Answered returns the units that ctx carries, or nil.
func Answered(ctx context.Context) map[*syntax.Unit]bool {
	units, _ := ctx.Value(answeredKey{}).(map[*syntax.Unit]bool)
	return units
}
