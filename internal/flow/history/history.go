// Package history is the graph of events that led to a state. It is built only
// while a query is being explained, and has no bearing on the result.
package history

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/syntax"
)

type eventKind uint8

const (
	Entered eventKind = iota // the start of a function's walk
	Joined                   // two paths met
	Stored
	Bound    // a parameter got its argument
	Returned // a return statement gave a value
	Called
)

// An Event is one step of a walk, linked to those before it.
type Event struct {
	Kind            eventKind
	Previous, Other *Event // Other is the second path of a join, or a callee's last event
	Span            syntax.Span
	Message         string
	Items           []syntax.Init // of a braced initialiser
	Written         layout.Access
	Certain         bool
	Value           dataflow.Set
	Sources         []Source // the loads that Value came from; of a call, those of its arguments

	Site      *syntax.Expr // of a call
	Outer     *Event       // the call that the caller itself was in
	Parameter int
}

// A Source is a load, or the result of a call.
type Source struct {
	Read     layout.Access
	IsResult bool
	Expr     *syntax.Expr
	Value    dataflow.Set
	At       *Event
}

// Join returns the history of the point where two paths meet.
func Join(a, b *Event) *Event {
	if a == b || a == nil || b == nil {
		return a
	}
	return &Event{Kind: Joined, Previous: a, Other: b}
}
