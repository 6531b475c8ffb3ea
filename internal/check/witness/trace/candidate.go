package trace

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A UseKind says how a pointer is used.
type UseKind uint8

const (
	Dereferenced UseKind = iota
	Called
	Required     // by a function that needs a real pointer
	Accessed     // by a function that also takes null
	HandedOn     // to code that we cannot see
	HandedInside // the pointer leads to memory that holds the one at fault
	Compared
	Released
	ReturnedOut
	ReturnedInside
	LeftBehind
	LeftToDestructor // in a member that the use's callee frees
	Stored           // where the caller sees it
)

// A Use is something that is done with a pointer.
type Use struct {
	Pointer *syntax.Expr
	How     UseKind
	Callee  *survey.Function // that it is passed to, or nil
}

// A Candidate is a path on which a use is a defect.
type Candidate struct {
	Use
	Moment
	Rule     finding.Rule
	Path     *Decision
	History  *Step // how the pointer got here, or nil
	Target   Target
	Origin   *Step // the event that made the pointer or its object unfit
	Jumps    *Step // the path's gotos, latest first
	Exit     *syntax.Stmt
	PassedOn bool // the escaped address was stored for the sake of a later call
}

// Recent yields the path's last decisions, latest first.
func (c *Candidate) Recent(yield func(*Decision) bool) {
	for d := c.Path; d != nil && c.Path.Depth-d.Depth < MaxDecisions && yield(d); {
		d = d.Prev
	}
}

// A Target is what the pointer of a candidate points to.
type Target struct {
	Storage    Storage
	Variable   *syntax.Variable // of a stack or static object, unless it is from alloca
	IsListHead bool             // it is a local that heads a circular list
}

// MaxDecisions bounds the decisions that are weighed for one candidate. Earlier ones seldom bear on it.
const MaxDecisions = 512

// AboutValue reports whether the defect lies in the pointer, and not in what became of its object.
func (c *Candidate) AboutValue() bool {
	return c.Rule == finding.NullDeref || c.Rule == finding.UncheckedAlloc || c.Rule == finding.UninitPointer
}

// IsContradiction reports whether a function tests for a null and then uses it,
// which is a defect whatever its callers do.
func (c *Candidate) IsContradiction() bool {
	return c.Origin != nil && (c.Origin.Kind == TestedNull || c.Origin.Kind == TestedLate)
}

// Scope returns the innermost call that holds both the origin and the use.
func (c *Candidate) Scope() *Frame {
	scope := c.Frame
	for c.Origin != nil && !c.Origin.Frame.IsIn(scope) {
		scope = scope.Parent
	}
	return scope
}

// IsSameUse reports whether both are about one use in one calling context.
func (c *Candidate) IsSameUse(other *Candidate) bool {
	return c.Pointer == other.Pointer && c.Frame.Context == other.Frame.Context
}

// Functions lists those that the use and the origin were in, and those that were followed for a hint.
func (c *Candidate) Functions() []*survey.Function {
	var list []*survey.Function
	ends := []*Frame{c.Frame}
	for d := range c.Recent {
		if d.Frame.Refined && !slices.Contains(ends, d.Frame) {
			ends = append(ends, d.Frame)
		}
	}
	if c.Origin != nil {
		ends = append(ends, c.Origin.Frame)
	}
	for _, f := range ends {
		for ; f != nil; f = f.Parent {
			if !slices.Contains(list, f.Function) {
				list = append(list, f.Function)
			}
		}
	}
	return list
}

// A Storage says where an object lives.
type Storage uint8

const (
	External Storage = iota // whatever an unknown pointer points to
	Stack
	Static
	Heap
	Literal
	Temporary // the value of a struct
	Code      // a function
)

// An Identity is a defect's origin, as seen from the function that holds both it and the use.
type Identity struct {
	Rule     finding.Rule
	Origin   syntax.Span
	Offset   int64
	Function *survey.Function
	Call     int32 // the ID of an expression of Function plus one, or 0
}

// Identity returns what the candidate has in common with every other path to the same defect.
func (c *Candidate) Identity() Identity {
	id := Identity{Rule: c.Rule, Origin: c.Pointer.Span}
	switch {
	case c.Rule == finding.DanglingEscape && c.Target.Variable != nil:
		// However many members hold its address, one change mends them all.
		id.Origin = c.Target.Variable.Span
		return id
	case c.Origin == nil, c.Rule == finding.DanglingReturn, c.Rule == finding.DanglingEscape, c.Rule == finding.InvalidFree:
		return id
	case c.Origin.Kind == StartedNull:
		id.Function = c.Frame.Function
	default:
		common := c.Origin.Frame
		for ; !c.Frame.IsIn(common); common = common.Parent {
			id.Call = common.Call.ID + 1
		}
		id.Function = common.Function
	}
	id.Origin = c.Origin.Span
	if c.AboutValue() {
		id.Offset = c.History.ReadOffset()
	} else if v := c.Target.Variable; v != nil {
		id.Origin = v.Span
	}
	return id
}
