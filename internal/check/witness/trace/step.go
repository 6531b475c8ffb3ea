package trace

import (
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A StepKind says what happened at a step.
type StepKind uint8

const (
	// The origins of a pointer.
	WroteNull StepKind = iota
	TestedNull
	TestedLate // after it was used
	Zeroed
	StartedNull
	DeclaredUnset
	AllocatedUnset
	Allocated
	TookAddress
	Opened
	Borrowed  // from the library
	MayBeNull // the result of a library call
	// Its travels.
	Assigned
	Passed
	Returned
	ReadOut
	Reloaded // from memory other than a local pointer, after its object ended
	Retained
	// The ends of an object.
	Freed
	Resized
	Closed
	BlockEnded
	FrameEnded
	// What else a path does.
	Jumped // by a goto
	Used   // a pointer was dereferenced, untested
)

// A Step is one event in the life of a pointer or an object.
type Step struct {
	Moment
	Kind     StepKind
	ByMacro  bool // a null test of a macro's argument, which the macro's body makes
	Expr     *syntax.Expr
	Variable *syntax.Variable
	Callee   *survey.Function // that the pointer was passed to
	Span     syntax.Span
	Offset   int64       // of a pointer read out of a zeroed or unset object
	From     survey.Name // of the member or the global that held such a pointer
	Prev     *Step
}

// First returns the step at which the pointer began.
func (s *Step) First() *Step {
	for s != nil && s.Prev != nil {
		s = s.Prev
	}
	return s
}

// SetsGlobal reports whether s is an assignment to a static variable.
func (s *Step) SetsGlobal() bool {
	e := s.Expr
	return s.Kind == Assigned && e != nil && e.Kind == syntax.Assign && e.X.Kind == syntax.VariableRef && e.X.Var.Storage == syntax.Static
}

// Has reports whether s or a step before it is of the kind and was taken in the frame.
func (s *Step) Has(kind StepKind, in *Frame) bool {
	for s != nil && (s.Kind != kind || s.Frame != in) {
		s = s.Prev
	}
	return s != nil
}

// Follows reports whether earlier is s or one of the steps before it.
func (s *Step) Follows(earlier *Step) bool {
	for s != nil && s != earlier {
		s = s.Prev
	}
	return s != nil
}

// ReadOffset tells apart the pointers that one zeroed or unset object gives rise to.
func (s *Step) ReadOffset() int64 {
	for ; s != nil; s = s.Prev {
		if s.Kind == ReadOut || s.Kind == StartedNull {
			return s.Offset
		}
	}
	return 0
}

// LastMove returns the latest step that did arithmetic on the pointer, or else the first step.
func (s *Step) LastMove() *Step {
	for ; s != nil && s.Prev != nil; s = s.Prev {
		if e := s.Expr; s.Kind == Assigned && e != nil && (e.Op != syntax.NoOp || e.Kind == syntax.Assign && e.Y.WithoutCasts().Kind == syntax.Binary) {
			break
		}
	}
	return s
}

// ExitSpan is where control leaves s: a return statement, or the closing brace of a block.
func ExitSpan(s *syntax.Stmt) syntax.Span {
	span := s.Span
	if s.Kind != syntax.Return && span.Origin == syntax.Written {
		span.Start = max(span.Start, span.End-1)
	}
	return span
}

// IsPresumed reports whether s is a free that only the name of the callee suggests.
func (s *Step) IsPresumed() bool { return s.Kind == Freed && (s.Callee == nil || s.Callee.FreesByName) }
