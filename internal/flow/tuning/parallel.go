package tuning

import "context"

// The plan of a staged walk. Options.Budget multiplies the first two.
const (
	// A function is walked in context if, with the callees that are too, it has at most
	// TinyFunction expressions, or if all its calls but one add at most MostCopied.
	TinyFunction = 40
	MostCopied   = 1000
	// Roots of fewer steps than CheapRoot share the first rounds.
	CheapRoot = 128
	// A call with more possible callees than WideCall gets no edge to each, or a large program's call graph would be quadratic.
	WideCall = 1024
	// MaxWorkers bounds the cores used. Each keeps its own copy of the sets, and
	// past this the pre-analysis takes most of the time anyway.
	MaxWorkers = 8
)

type observerKey struct{}

// WithRootObserver returns a context under which a staged walk tells a test the
// name of each root that it walks and does not recall. Calls may be concurrent.
func WithRootObserver(ctx context.Context, observe func(name string)) context.Context {
	return context.WithValue(ctx, observerKey{}, observe)
}

// RootObserver returns the function that ctx carries, or nil.
func RootObserver(ctx context.Context) func(name string) {
	observe, _ := ctx.Value(observerKey{}).(func(string))
	return observe
}
