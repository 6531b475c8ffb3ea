package treewalk

import (
	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/index"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// What an analysis hands back. The links lead to each type's fields and methods.
type (
	// A Result is everything that an analysis found in the project's own files. See [facts.Result].
	Result = facts.Result
	// A Fact is what one pointer points to at one site, in all calling contexts. See [facts.Fact].
	Fact = facts.Fact
	// FactKind says what a Fact is about.
	FactKind = facts.FactKind
	// Use says how a Deref fact's pointer is used.
	Use = facts.Use
	// PointsTo is a set of targets. Facts with equal sets share one, so never change it. See [facts.PointsTo].
	PointsTo = facts.PointsTo
	// Qualifier says how sure a set of targets is.
	Qualifier = facts.Qualifier
	// A Target is something that a pointer points to or into. See [facts.Target].
	Target = facts.Target
	// TargetKind says what a Target is.
	TargetKind = facts.TargetKind
	// An Update is what one location holds after a statement that may write it
	// through a pointer or in a call. See [facts.Update].
	Update = facts.Update
	// A CallEdge says that a call may run a function. See [facts.CallEdge].
	CallEdge = facts.CallEdge
	// A WideCall stands for the edges of a call that may run over a thousand functions. See [facts.WideCall].
	WideCall = facts.WideCall
	// A Loss is a place where precision was given up. See [facts.Loss].
	Loss = facts.Loss
	// A Hazard is a defect that the analysis cannot rule out. See [facts.Hazard].
	Hazard = facts.Hazard
	// HazardKind says what may go wrong at a Hazard.
	HazardKind = facts.HazardKind
	// Reach says in how many of the runs that get to a site a hazard is a defect.
	Reach = facts.Reach
	// An Answer is what an expression points to at a line, and why. See [facts.Answer].
	Answer = facts.Answer
	// A Step is an assignment, a call or a return that passed a pointer on. See [facts.Step].
	Step = facts.Step
	// Stats measure the precision of a Result. See [facts.Stats].
	Stats = facts.Stats
	// Precision counts dereferences. See [facts.Precision].
	Precision = facts.Precision
	// A Widening is an object that turns up in wide sets as a type that it was not made as. See [facts.Widening].
	Widening = facts.Widening
)

// The kinds of fact.
const (
	Assign = facts.Assign // the pointer stored by an assignment, ++, -- or an initialiser
	Deref  = facts.Deref  // the pointer that is dereferenced
	Read   = facts.Read   // a pointer that is loaded; only in Result.Reads
)

// Must means one target that is one run-time object, or null. No is only an answer of Alias.
const (
	Must = facts.Must
	May  = facts.May
	No   = facts.No
)

// The uses of a pointer.
const (
	Access   = facts.Access   // *, -> or []; &p->x and &p[i] only compute an address, and have no fact
	Call     = facts.Call     // an indirect call
	Argument = facts.Argument // an argument that a library function needs to be a real pointer
)

// The kinds of target.
const (
	Variable      = facts.Variable // compound literals and alloca blocks too
	Function      = facts.Function
	Heap          = facts.Heap
	String        = facts.String
	External      = facts.External // provided by an entry's caller or by the C library
	Null          = facts.Null
	Sentinel      = facts.Sentinel // a number that is no address, such as MAP_FAILED
	Uninitialized = facts.Uninitialized
	Unknown       = facts.Unknown
)

// The kinds of hazard.
const (
	DanglingReturn = facts.DanglingReturn
	DanglingEscape = facts.DanglingEscape
	DanglingUse    = facts.DanglingUse
	NullDeref      = facts.NullDeref
	UseAfterFree   = facts.UseAfterFree
	DoubleFree     = facts.DoubleFree
	InvalidFree    = facts.InvalidFree
	UninitPointer  = facts.UninitPointer
)

// The degrees of Reach. The analysis does not follow integers, so a site that
// only impossible runs get to can still have any of them.
const (
	Possibly     = facts.Possibly
	InOneContext = facts.InOneContext // in every run of some calling context
	Always       = facts.Always
)

// Union returns what holds of a site that may be any of several, such as the
// expansions of a macro's argument. It is nil if there are none.
func Union(sets ...*PointsTo) *PointsTo { return facts.Union(sets...) }

// Merge restates the results for subsets of a program as one Result for the
// whole, in which each site has all the targets that it has in any of them. It
// takes from results[i] only the functions for which keep(i, f) holds.
func Merge(whole *syntax.Program, results []*Result, keep func(i int, f *syntax.Function) bool) *Result {
	return facts.Merge(whole, results, keep)
}

type (
	// An Index answers many questions on one analysis, each without analysing
	// again. It is safe for concurrent use. See [index.Index].
	Index = index.Index
	// A Pointer is an expression or a declaration as the reader sees it. See [index.Pointer].
	Pointer = index.Pointer
	// A Write is a place that may change or free an object. See [index.Write].
	Write = index.Write
)

// NewIndex takes the result of an analysis whose options came from ForIndex.
func NewIndex(result *Result) *Index { return index.New(result) }
