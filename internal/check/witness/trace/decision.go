package trace

import (
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Source says where an unknown number came from, and so what a guess about it is worth.
type Source uint8

// The sources, from the most reliable to the least.
const (
	FromInput      Source = iota // the outside world, which may choose freely
	FromAllocation               // whether memory ran out
	FromOutside                  // code that is not given, or text that the caller gave: like input, but a caller may know better
	FromEntry                    // the state in which the search began, whose invariants it cannot see
	FromSkipped                  // a call that was not followed
	FromForgotten                // something that the search knew, until a havoc
	FromUnmodelled               // something that the search cannot represent, such as a float
)

// Doubtful reports whether the program may exclude some values in a way that the search cannot see.
func (s Source) Doubtful() bool { return s >= FromOutside }

// A Control is one evaluation of a condition, which may take several decisions.
type Control struct {
	Stmt      *syntax.Stmt // nil for a condition inside an expression
	Choice    *syntax.Expr // the ?: that it is the condition of, or nil
	Extent    syntax.Extent
	Iteration int  // of a loop, from 0
	Chained   bool // it is the condition of an "else if"
}

// A DecisionKind says what was guessed.
type DecisionKind uint8

const (
	WasTrue DecisionKind = iota
	WasFalse
	MatchedCase
	MatchedNoCase
	ChoseCallee
	ChoseElement
	ResizeWorked
	ResizeFailed
	FoundSomething
	FoundNothing
	CallFailed
	JumpedBack
	AssumedReturn // from a call that may end the program
)

// Outcome is the kind of a decision that a condition has that truth.
func Outcome(truth bool) DecisionKind {
	if truth {
		return WasTrue
	}
	return WasFalse
}

// A Decision is a guess that a path made where it could have gone another way.
type Decision struct {
	Moment
	Kind    DecisionKind
	Source  Source
	Expr    *syntax.Expr
	Span    syntax.Span
	Control *Control
	Callee  *survey.Function
	Element int64
	// FoundNull is set if it guessed that a pointer is null.
	FoundNull bool
	// FoundReal is set if it guessed that a pointer is not.
	FoundReal bool
	// FoundZero is set if it guessed that a number is zero.
	FoundZero bool
	// OfPointers is set if it compared pointers.
	OfPointers bool
	// OfResult is set if it tested the result of a call that was skipped.
	OfResult bool
	// Implied is set if it was no new guess, but followed from an earlier one.
	Implied bool
	Depth   int32
	Prev    *Decision
}

// Length counts the decisions of the path that ends with d.
func (d *Decision) Length() int32 {
	if d == nil {
		return 0
	}
	return d.Depth
}

// Divergence returns the first decision of path d that path other did not make, or nil.
func (d *Decision) Divergence(other *Decision) *Decision {
	var first *Decision
	for steps := 0; d != other; steps++ {
		if steps > 2*MaxDecisions {
			return first
		}
		if d.Length() >= other.Length() {
			first, d = d, d.Prev
		} else {
			other = other.Prev
		}
	}
	return first
}

// IsDoubtful reports whether the path made any doubtful guess.
func (d *Decision) IsDoubtful() bool {
	for d != nil && !d.Source.Doubtful() {
		d = d.Prev
	}
	return d != nil
}

// SeenFrom returns the innermost frame that d was made in or on behalf of and
// that m is also in. With it come the condition there that d was part of, and
// the call there that d was made in. Either may be nil.
func (d *Decision) SeenFrom(m Moment) (common *Frame, c *Control, call *Frame) {
	common, c = d.Frame, d.Control
	for !m.Frame.IsIn(common) {
		common, c, call = common.Parent, common.Within, common
	}
	return common, c, call
}

// Encloses reports whether m lies in a statement or expression that d chose a branch of.
func (d *Decision) Encloses(m Moment) bool {
	common, c, _ := d.SeenFrom(m)
	if d.Kind == ChoseCallee && m.Frame != common {
		return survey.Contains(m.In(common), d.Extent)
	}
	return c != nil && d.Clock <= m.Clock && survey.Contains(c.Extent, m.In(common))
}

// LeadsInto reports whether f is, or is within, the call whose callee d chose.
func (d *Decision) LeadsInto(f *Frame) bool {
	return f != d.Frame && f.IsIn(d.Frame) && survey.Contains(f.AncestorAt(d.Frame.Depth+1).Call.Expanded, d.Extent)
}

// IsOfLoop reports whether d is part of a loop's condition.
func (d *Decision) IsOfLoop() bool {
	return d.Control != nil && d.Control.Stmt != nil && d.Control.Stmt.Kind != syntax.If && d.Control.Stmt.Kind != syntax.Switch
}

// SkipsEveryBranch reports whether d left a loop, or fell off a switch or a chain of else if.
func (d *Decision) SkipsEveryBranch() bool {
	c := d.Control
	switch {
	case d.Kind == MatchedNoCase:
		return true
	case c == nil || c.Stmt == nil:
		return false
	default:
		return d.IsOfLoop() || c.Chained && c.Stmt.Else == nil
	}
}
