package facts

import (
	"cmp"
	"maps"
	"slices"

	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Result is everything that an analysis found in the project's own files.
type Result struct {
	Program *syntax.Program
	// Facts has one fact for each site that can be reached, in source order.
	// A macro's argument or a header's function may have many at one Span.
	Facts   []Fact
	Updates []Update
	Hazards []Hazard
	Calls   []CallEdge
	Losses  []Loss

	// WideCalls has what would swamp Calls. AllCalls yields the edges of both.
	WideCalls []WideCall

	// Reads has a fact for each load of a pointer, if Options.Reads is set.
	Reads []Fact

	// Arguments has the pointers that a library function follows or not according
	// to its other arguments, such as a count or a format. Their Use is Argument.
	Arguments []Fact

	// Unreachable lists, without targets, the sites that no run can reach.
	Unreachable []Fact

	reached []bool
}

// NewResult returns an empty result. Reached says, by function ID, which an entry point calls.
func NewResult(program *syntax.Program, reached []bool) *Result {
	return &Result{Program: program, reached: reached}
}

// Reached reports whether an entry point calls f, directly or not. Other
// functions have facts too, as if they were entry points.
func (r *Result) Reached(f *syntax.Function) bool { return f == nil || r.reached[f.ID] }

// A CallEdge says that a call may run a function. Site is a library call when
// the function is its callback.
type CallEdge struct {
	Caller, Callee *syntax.Function
	Site           *syntax.Expr
}

// A Loss is a place where precision was given up.
type Loss struct {
	Span     syntax.Span
	Function *syntax.Function // nil if it holds for the whole program
	Budget   bool             // a greater Options.Budget may help
	Reason   string
}

// HazardKind says what may go wrong at a Hazard.
type HazardKind string

// The kinds of hazard.
const (
	DanglingReturn HazardKind = "dangling-return"
	DanglingEscape HazardKind = "dangling-escape"
	DanglingUse    HazardKind = "dangling-use"
	NullDeref      HazardKind = "null-deref"
	UseAfterFree   HazardKind = "use-after-free"
	DoubleFree     HazardKind = "double-free"
	InvalidFree    HazardKind = "invalid-free"
	UninitPointer  HazardKind = "uninit-pointer"
)

// Reach says in how many of the runs that get to a site a hazard is a defect.
type Reach uint8

// The degrees of Reach. The analysis does not follow integers, so a site that
// only impossible runs get to can still have any of them.
const (
	Possibly     Reach = iota
	InOneContext       // in every run of some calling context
	Always
)

// A Hazard is a defect that the analysis cannot rule out.
type Hazard struct {
	Kind     HazardKind
	Reach    Reach
	Function *syntax.Function
	// Pointer is the pointer used, freed or returned, or for DanglingEscape the
	// value that was stored.
	Pointer *syntax.Expr
	Target  *Target // the object concerned; nil for NullDeref and UninitPointer
}

// An Answer is what an expression points to at a line, and why.
type Answer struct {
	*PointsTo
	Function *syntax.Function
	// Reasons holds, for each target, the steps through which it arrived, origin first.
	Reasons [][]Step
	Losses  []Loss
}

// A Step is an assignment, a call or a return that passed a pointer on.
type Step struct {
	Span    syntax.Span
	Message string
}

// SortBySpan is a stable sort that moves each item once.
func SortBySpan[T any](items []T, spanOf func(*T) syntax.Span) {
	type key struct {
		file, start, end int32
		index            int32
	}
	numbers := map[*syntax.File]int32{}
	for i := range items {
		numbers[spanOf(&items[i]).File] = 0
	}
	files := slices.SortedFunc(maps.Keys(numbers), compareFiles)
	for i := 1; i < len(files); i++ {
		if numbers[files[i]] = numbers[files[i-1]]; compareFiles(files[i-1], files[i]) != 0 {
			numbers[files[i]]++
		}
	}
	order := make([]key, len(items))
	for i := range items {
		span := spanOf(&items[i])
		order[i] = key{numbers[span.File], span.Start, span.End, int32(i)}
	}
	slices.SortFunc(order, func(a, b key) int {
		switch {
		case a.file != b.file:
			return int(a.file - b.file)
		case a.start != b.start:
			return int(a.start - b.start)
		default:
			return int(cmp.Or(b.end-a.end, a.index-b.index))
		}
	})
	unsorted := slices.Clone(items)
	for i, from := range order {
		items[i] = unsorted[from.index]
	}
}

func compareFiles(a, b *syntax.File) int {
	return CompareSpans(syntax.Span{File: a}, syntax.Span{File: b})
}
