package budget

import (
	"context"

	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
)

// Attempts remembers what ran out of budget, among programs that share most of their code.
type Attempts struct {
	// leastFailed is the fewest expressions that a walk of a whole program reached and ran out on, or 0.
	// Another that reaches about as much would run out too, so it is not made.
	leastFailed int64
	// capped counts the pre-analyses that ran out, by whether any caller may enter them, which costs much more.
	capped map[bool]int
}

// mostHalvings leaves a pre-analysis what most programs need.
const mostHalvings = 3

// NoteCapped notes that a pre-analysis has run out.
func NoteCapped(ctx context.Context, open bool) {
	if a := attemptsOf(ctx); a != nil {
		ordered.Put(&a.capped, open, a.capped[open]+1)
	}
}

// Halvings says how often to halve the budget of a pre-analysis: once for each like it that ran out.
func Halvings(ctx context.Context, open bool) int {
	if a := attemptsOf(ctx); a != nil {
		return min(a.capped[open], mostHalvings)
	}
	return 0
}

type attemptsKey struct{}

// WithAttempts returns a context whose analyses, made one after another, learn from each other.
func WithAttempts(ctx context.Context, a *Attempts) context.Context {
	return context.WithValue(ctx, attemptsKey{}, a)
}

func attemptsOf(ctx context.Context) *Attempts {
	a, _ := ctx.Value(attemptsKey{}).(*Attempts)
	return a
}

func (a *Attempts) ruleOut(expressions int64) bool {
	return a != nil && a.leastFailed > 0 && 4*expressions >= 3*a.leastFailed
}

func (a *Attempts) noteFailure(expressions int64) {
	if a != nil && expressions > 0 && (a.leastFailed == 0 || expressions < a.leastFailed) {
		a.leastFailed = expressions
	}
}
