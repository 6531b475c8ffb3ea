// Package trace is the record of a path: the calls that it made, the decisions that it guessed, the steps of
// its pointers, and the use at which it shows a defect. The search writes it, and package triage reads it.
package trace

import (
	"math/bits"

	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Frame is one call of a function, shared by the states that make it together.
type Frame struct {
	Function *survey.Function
	Parent   *Frame
	Call     *syntax.Expr // in the parent; nil for the root
	Within   *Control     // the parent's condition that the call is part of, or nil
	Depth    int
	Context  uint64 // a hash of the calls that lead here
	Started  int32
	Refined  bool // it is a call that a hint is about, or within one
}

// ContextAt hashes a place in f's text, with the calls that lead to f.
func (f *Frame) ContextAt(at syntax.Extent) uint64 {
	high, low := bits.Mul64(f.Context+f.Function.Position(at)+1, 0x9E3779B97F4A7C15)
	return high ^ low
}

// IsIn reports whether f is outer, or a call made on outer's behalf.
func (f *Frame) IsIn(outer *Frame) bool {
	for f != nil && outer != nil && f.Depth > outer.Depth {
		f = f.Parent
	}
	return f == outer
}

// AncestorAt returns the frame at that depth that f is in.
func (f *Frame) AncestorAt(depth int) *Frame {
	for f.Depth > depth {
		f = f.Parent
	}
	return f
}

// A Moment is a place in the source, at one time of one call.
type Moment struct {
	Frame  *Frame
	Extent syntax.Extent
	Clock  int32
}

// In returns where outer, which m's frame is in, was at that moment.
func (m Moment) In(outer *Frame) syntax.Extent {
	at := m.Extent
	for f := m.Frame; f != outer; f = f.Parent {
		at = f.Call.Expanded
	}
	return at
}
