// Package tuning holds the flow engine's constants, and the switches with which
// tests turn off one of its shortcuts or break it on purpose.
package tuning

import "context"

// Switches change how the flow engine works. The zero value changes nothing.
type Switches struct {
	NoMemo       bool // analyse a callee afresh at every call
	Staged       bool // make no attempt to walk the whole program in context
	RootsOnly    bool // in a staged walk, act as if every function's budget were spent
	JoinContexts bool // act as if every function's context budget were spent
	MaxSet       int  // act as if the pre-analysis's budget were spent, and cap its sets at this size
	AlwaysStrong bool // make weak updates strong, which is unsound
}

type key struct{}

// With returns a context under which analyses use the switches.
func With(ctx context.Context, switches Switches) context.Context {
	return context.WithValue(ctx, key{}, switches)
}

// From returns the switches that ctx carries.
func From(ctx context.Context) Switches {
	switches, _ := ctx.Value(key{}).(Switches)
	return switches
}
