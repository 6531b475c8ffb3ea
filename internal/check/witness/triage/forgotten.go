package triage

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// restsOnForgotten reports whether a candidate with no decisive guess only looks certain:
// the harmless paths were dropped, and a guard of the use that would have told
// them apart reads something that the search lost track of.
func (j *Judgement) restsOnForgotten() bool {
	if j.decisive != nil || !j.incomplete || !j.AboutValue() {
		return false
	}
	for d := range j.Recent {
		if d.Clock < j.Origin.Clock {
			break
		}
		if d.Source >= trace.FromSkipped && d.Frame == j.Origin.Frame && d.Encloses(j.Moment) && (j.retestsOrigin(d) || j.wasPassedBefore(d)) {
			return true
		}
	}
	return false
}

// retestsOrigin reports whether the guard reads what an if around the origin, but not around the guard, does.
func (j *Judgement) retestsOrigin(guard *trace.Decision) bool {
	read, found := j.program.Tested(guard.Expr), false
	syntax.Visitor{Stmt: func(s *syntax.Stmt) bool {
		if !trace.Contains(s.Expanded, j.Origin.Extent) {
			return false
		}
		if s.Kind == syntax.If && !trace.Contains(s.Expanded, guard.Extent) {
			for _, name := range j.program.Tested(s.Expr) {
				found = found || slices.Contains(read, name)
			}
		}
		return true
	}}.WalkStmt(guard.Frame.Function.Body)
	return found
}

// wasPassedBefore reports whether the guard comes after the unset variable's
// address was handed out, so that it may tell whether the variable was set.
func (j *Judgement) wasPassedBefore(guard *trace.Decision) bool {
	v := j.Origin.Variable
	if j.Rule != finding.UninitPointer || v == nil {
		return false
	}
	passed := false
	var visitor syntax.Visitor
	visitor.Expr = func(e *syntax.Expr) bool {
		if e.Kind == syntax.Index && e.X.Kind == syntax.Decay {
			visitor.WalkExpr(e.Y)
			return false
		}
		passed = passed || (e.Kind == syntax.AddressOf || e.Kind == syntax.Decay) && e.X.Var == v && e.Expanded.End <= guard.Extent.End
		return !passed
	}
	visitor.WalkStmt(guard.Frame.Function.Body)
	return passed
}

// retestsFlag reports whether a guard of the use reads a flag that the search
// has lost track of, and that was also tested where the pointer came about.
func (j *Judgement) retestsFlag() bool {
	for guard := range j.Recent {
		if j.Origin == nil || guard.Clock < j.Origin.Clock {
			break
		}
		if guard.Source < trace.FromOutside || guard.Source == trace.FromEntry || guard.Implied || !j.Frame.IsIn(guard.Frame) || !j.guards(guard, j.Moment) {
			continue
		}
		read := j.program.Tested(guard.Expr)
		for d := guard.Prev; d != nil && guard.Depth-d.Depth < trace.MaxDecisions; d = d.Prev {
			isRead := func(n survey.Name) bool { return slices.Contains(read, n) }
			if d.Expr != guard.Expr && d.Kind != trace.AssumedReturn && j.ledToPointer(d) && slices.ContainsFunc(j.program.Shared(d.Expr), isRead) {
				return true
			}
		}
	}
	return false
}

// ledToPointer reports whether d chose a branch in which the pointer began, was passed on or was freed.
func (j *Judgement) ledToPointer(d *trace.Decision) bool {
	for s := j.History; s != nil; s = s.Prev {
		if s.Frame == d.Frame && d.Encloses(s.Moment) && !d.Encloses(j.Moment) {
			return true
		}
	}
	return j.causes(d)
}

// isSetElsewhere reports whether a local that held the null or unset pointer is given another value somewhere in its function.
func (j *Judgement) isSetElsewhere() bool {
	found := false
	for s := j.History; s != nil && j.AboutValue(); s = s.Prev {
		holder := s.Variable
		if s.Kind == trace.Assigned && s.Expr != nil && s.Expr.Kind == syntax.Assign {
			holder = s.Expr.X.Var
		}
		if holder == nil || holder.Function == nil {
			continue
		}
		syntax.Visitor{Expr: func(e *syntax.Expr) bool {
			found = found || e.Kind == syntax.Assign && e.X.Var == holder && e != s.Expr && !e.Y.IsZero()
			return !found
		}}.WalkStmt(holder.Function.Body)
	}
	return found
}

// skipsStoreOnForgotten reports whether a callee that was given the address of the
// null or unset variable guessed at something that the search had known, or
// guessed at all while the paths on which it sets the variable were dropped.
func (j *Judgement) skipsStoreOnForgotten() bool {
	for d := range j.Recent {
		isLost := d.Source == trace.FromForgotten || d.Source.Doubtful() && j.decisive == nil && j.incomplete
		if isLost && j.AboutValue() && j.isGivenAddress(d) {
			return true
		}
	}
	return false
}

// movesOnForgotten reports whether a pointer that is not the start of a block only
// looks so, after a guess at its header or at the links of its list, which the search had known.
func (j *Judgement) movesOnForgotten() bool {
	if j.Rule != finding.InvalidFree || j.History == nil {
		return false
	}
	for d := range j.Recent {
		if d.Clock > j.History.First().Clock && d.Source >= trace.FromForgotten && (d.OfPointers || j.Target.Storage == trace.Heap && d.Frame != j.Frame) {
			return true
		}
	}
	return false
}

// hasNoExplanation reports whether the harmless paths that are left part from this one at a decision that cannot
// bear on the pointer: one in a finished call that neither writes it nor has a result. Those that would explain the defect were dropped.
func (j *Judgement) hasNoExplanation() bool {
	d := j.decisive
	if d == nil || !j.incomplete || !j.AboutValue() || j.Frame.IsIn(d.Frame) || j.Origin.Frame.IsIn(d.Frame) {
		return false
	}
	f := d.Frame.Function
	isSuccess := d.Kind == trace.ResizeWorked || d.Kind == trace.FoundSomething
	return isSuccess || f.Type.Elem.Kind == syntax.VoidType && !f.Writes.Has(j.program.Key(j.Pointer.WithoutCasts()).Name) && !j.isGivenAddress(d)
}

// isGivenAddress reports whether d was made in a finished call that was given the address of the variable that is used.
func (j *Judgement) isGivenAddress(d *trace.Decision) bool {
	v := semantics.RootVariable(j.Pointer.WithoutCasts())
	_, _, call := d.SeenFrom(j.Moment)
	return v != nil && call != nil && slices.ContainsFunc(call.Call.Args, func(arg *syntax.Expr) bool {
		arg = arg.WithoutCasts()
		return arg.Kind == syntax.AddressOf && semantics.RootVariable(arg.X) == v
	})
}
