package staged

import (
	"github.com/ptsannotate/ptsannotate/internal/flow/hazard"
	"github.com/ptsannotate/ptsannotate/internal/flow/record"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Walk is what one walk of a root assumed and found.
type Walk struct {
	Root         *syntax.Function
	Nullable     Params
	Outcome      Outcome
	Requests     []Request
	WideRequests []WideRequest
	Steps        int64

	Log       record.Excerpt
	Hazards   hazard.Excerpt
	Wrappings []objects.Wrapping

	// What it read besides the functions that it visited, if it is to be kept.
	Statics []*syntax.Variable
	Writes  []WritesAsked
}

// A Request stands for a walk's calls of one function that it did not follow.
type Request struct {
	Callee   *syntax.Function
	Nullable Params
	Reads    bool // the walk went by what it Assumed of the outcome
	Assumed  Outcome
}

// A WideRequest stands for calls of all that the pre-analysis says a site may run,
// which can be thousands. With no site they are what unknown code may call.
type WideRequest struct {
	Site     *syntax.Expr
	Nullable Params
}

// An Outcome says how the calls of a root may end. Zero is never.
type Outcome uint8

// The parts of an Outcome.
const (
	Returns     Outcome = 1 << iota
	ReturnsNull         // or anything that is no pointer
)

// Params is a set of a function's parameters. Those from the 64th on count as one.
type Params uint64

const allParams = ^Params(0)

func param(i int) Params { return 1 << min(i, 63) }

func pointersOf(f *syntax.Function) (all Params) {
	for i, v := range f.Params {
		if v.Type.IsPointer() {
			all |= param(i)
		}
	}
	return all
}
