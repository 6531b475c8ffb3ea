package budget

import "context"

// Attempts remembers the walks of a whole program that ran out, among programs that share
// most of their code. Another that reaches about as much would run out too, so it is not made.
type Attempts struct {
	leastFailed int64 // expressions reached, or 0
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
