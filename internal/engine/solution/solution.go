// Package solution is what the flow-insensitive engines answer with.
package solution

import (
	"iter"

	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Set numbers a set of locations. Equal sets should share a number.
type Set int32

// A Solution gives one answer for each expression, wherever control is. Its
// objects are all Newest, each standing for every run-time object of its
// variable or site, but for the Older externals that objects.Names makes.
type Solution interface {
	// PointsTo is the value of an expression that is a pointer, or an integer
	// that may hold an address. For ++ and -- it is the value stored.
	PointsTo(e *syntax.Expr) Set
	// Holds is every value that a scalar variable takes.
	Holds(v *syntax.Variable) Set
	// Locations lists a set in ascending order. The caller must not change the list.
	Locations(s Set) []signatures.Location
	// Callees lists what a call may run: its targets and, if one has no body,
	// the callbacks that it may make. Calls may share a list, so the caller must not change it.
	Callees(call *syntax.Expr) []*syntax.Function
	// Reached reports whether an entry point calls f, directly or not.
	Reached(f *syntax.Function) bool
}

// Writes is what a call, with all that it calls, may write or free.
type Writes interface {
	IsEmpty() bool
	// Regions yields the parts of o that are written.
	Regions(o signatures.Object) iter.Seq[signatures.Region]
	// Touch reports whether some bytes of o are.
	Touch(o signatures.Object, bytes signatures.Region) bool
	// Run reports whether f runs, if it is a function that allocates.
	Run(f *syntax.Function) bool
}

// Effects is a Solution that also says what may change memory. It is the pre-analysis of the flow engine.
type Effects interface {
	Solution
	// WritesOf is what a function with a body does, or else a call. With neither it is unknown code.
	WritesOf(callee *syntax.Function, call *syntax.Expr) Writes
	// CalleesOf is Callees, or the callbacks of unknown code if call is nil.
	CalleesOf(call *syntax.Expr) []*syntax.Function
	// EverWritten reports whether anything but its initialiser writes the variable o.
	EverWritten(o signatures.Object) bool
	// Passed is every argument of parameter i.
	Passed(f *syntax.Function, i int) Set
	// LeftOut reports whether f was not solved, since nothing calls it and another program answers for it.
	LeftOut(f *syntax.Function) bool
	// Retyped lists the pointers in functions whose value is filtered by type.
	Retyped() []*syntax.Expr
	// IsFresh reports whether a call that returns only its own blocks returns a new one each time.
	IsFresh(call *syntax.Expr) bool
	HasPools() bool
	IsPool(f *syntax.Function) bool
	// IsChunk reports whether a pool cuts pieces from o.
	IsChunk(o signatures.Object) bool
	// Misfits lists the pointers that fit no object of the type that they are converted to.
	Misfits() []*syntax.Expr
	// Escapes reports whether code that we cannot see may reach o, so that
	// unknown and external pointers may point to it.
	Escapes(o signatures.Object) bool
	// Concurrent reports whether a thread or signal handler may write o at any time.
	Concurrent(o signatures.Object) bool
}

// A Probe is an expression of the user's, to be evaluated before a statement.
type Probe struct {
	Function *syntax.Function
	Before   *syntax.Stmt
	Expr     *syntax.Expr
}
