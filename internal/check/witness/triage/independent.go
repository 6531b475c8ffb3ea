package triage

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file holds the second principle: how many guesses about the state of the program a path may combine.

// areIndependent reports whether the guesses can be true together.
func (j *Judgement) areIndependent(guesses []*trace.Decision) bool {
	if j.isFarFetched() || j.hasDecision(j.reversesAnswer) || j.hasDecision(j.matchesSecondWord) {
		return false
	}
	guesses = slices.DeleteFunc(guesses, func(d *trace.Decision) bool { return d.Implied && !j.isInCallOfOrigin(d) })
	if j.isInvalidatedInView(guesses) {
		return !j.areRelated(guesses)
	}
	if j.decisive != nil && j.isFree(j.decisive) {
		// What held before the function began cannot depend on what it read since.
		guesses = slices.DeleteFunc(guesses, func(d *trace.Decision) bool { return d.Source == trace.FromEntry && d.Clock > j.decisive.Clock })
	}
	// A value that the search had known may well follow from the rest of the path.
	return j.countConditions(guesses) <= 1 && !slices.ContainsFunc(guesses, func(d *trace.Decision) bool { return d.Source == trace.FromForgotten })
}

// reversesAnswer reports whether d guessed that a call which was not followed gives another answer than the same call did elsewhere in its function.
func (j *Judgement) reversesAnswer(d *trace.Decision) bool {
	if !d.OfResult || d.Expr.Kind != syntax.Call || !j.restsOn(d) {
		return false
	}
	for earlier := range j.Recent {
		if earlier.Clock < d.Clock && earlier.OfResult && earlier.Frame == d.Frame && earlier.Expr != d.Expr && earlier.Expr.Source() == d.Expr.Source() {
			return earlier.Kind != d.Kind
		}
	}
	return false
}

// matchesSecondWord reports whether d found a text equal to one literal, just after its function found it equal to another.
func (j *Judgement) matchesSecondWord(d *trace.Decision) bool {
	text, word := j.matchedWord(d)
	for earlier := d.Prev; word != nil && earlier != nil && earlier.Clock > d.Frame.Started; earlier = earlier.Prev {
		if earlier.Frame != d.Frame {
			continue
		}
		if earlier.IsOfLoop() {
			return false
		}
		if same, other := j.matchedWord(earlier); other != nil && same.Source() == text.Source() {
			return other.StringValue() != word.StringValue() && j.matters(d)
		}
	}
	return false
}

// matchedWord returns the text and the literal that d found equal by strcmp. If it did not, the literal is nil.
func (j *Judgement) matchedWord(d *trace.Decision) (text, word *syntax.Expr) {
	if !d.FoundZero {
		return nil, nil
	}
	call := testedValue(d.Expr)
	if call.Callee() == nil || len(call.Args) != 2 {
		return nil, nil
	}
	if m := j.program.Function(call.Callee()).Model; m == nil || m.Text != libc.Order {
		return nil, nil
	}
	return call.Args[0], semantics.LiteralOf(call.Args[1])
}

// isInvalidatedInView reports whether the guesses lead to a statement that frees or clears
// the pointer, in plain view of the use. Code rarely does that and then relies
// on an unrelated condition to avoid the use. The opposite is common: a pointer
// starts out null, one condition sets it, and another guards its use.
func (j *Judgement) isInvalidatedInView(guesses []*trace.Decision) bool {
	if j.decisive == nil || j.Origin == nil || j.AboutValue() && (j.Origin.Kind != trace.WroteNull || !j.causes(j.decisive) || j.decisive.FoundNull) {
		return false
	}
	if j.Rule == finding.InvalidFree {
		// Taking an address invalidates nothing, and a callee often knows by a tag what it may free.
		return j.Origin.Frame.IsIn(j.Frame) && !slices.ContainsFunc(guesses, j.isInCallOfOrigin)
	}
	if j.Origin.Kind == trace.Freed || j.Origin.Kind == trace.Resized {
		// A call that frees or moves its argument is as plain, if its guesses only pass by early returns.
		inCall := slices.DeleteFunc(slices.Clone(guesses), func(d *trace.Decision) bool { return !j.isInCallOfOrigin(d) })
		return !slices.ContainsFunc(inCall, func(d *trace.Decision) bool { return d.Encloses(j.Origin.Moment) || d.Source >= trace.FromForgotten })
	}
	return !slices.ContainsFunc(guesses, j.isInCallOfOrigin)
}

// isFarFetched reports whether the path guesses too much for the distance from the origin to the use.
// Within a function a programmer sees all the conditions, but across calls only an invariant relates them.
func (j *Judgement) isFarFetched() bool {
	if j.Origin == nil || j.Target.Storage == trace.Stack && j.Rule != finding.InvalidFree {
		return false
	}
	var guessed bool
	var causes, guards []*trace.Control
	for d := range j.Recent {
		if d.Implied || d.FoundReal || j.isFree(d) || d.Expr == j.Origin.Expr {
			continue
		}
		isLater := d.Clock > j.Origin.Clock
		if j.isInCallOfOrigin(d) && d.Encloses(j.Origin.Moment) && !d.IsOfLoop() {
			causes = append(causes, d.Control)
		} else if isLater && j.guards(d, j.Moment) {
			guards = append(guards, d.Control)
		}
		guessed = guessed || isLater || j.causes(d)
	}
	scope := j.Scope()
	isFarNull := j.AboutValue() && guessed && max(j.Origin.Frame.Depth, j.Frame.Depth)-scope.Depth > maxNullDistance
	return isFarNull || len(slices.Compact(causes)) > 1 || (j.AboutValue() || j.Origin.Frame != scope) && len(slices.Compact(guards)) > maxGuards
}

// areRelated reports whether a guard of the use reads something that the search
// lost track of, and that the code around the origin tests or sets as a flag.
func (j *Judgement) areRelated(guesses []*trace.Decision) bool {
	return slices.ContainsFunc(guesses, func(guard *trace.Decision) bool {
		if guard.Source < trace.FromSkipped || !j.Frame.IsIn(guard.Frame) || !j.guards(guard, j.Moment) || j.causes(guard) {
			return false
		}
		involved := j.involvedBefore(guard)
		return slices.ContainsFunc(j.program.Tested(guard.Expr), func(n survey.Name) bool { return slices.Contains(involved, n) })
	})
}

// involvedBefore names what the code around the origin tested or set as a flag, before the guard.
func (j *Judgement) involvedBefore(guard *trace.Decision) []survey.Name {
	var names []survey.Name
	if helper := j.Origin.Frame; !j.Frame.IsIn(helper) {
		names = j.program.Flags(helper.Function.Body)
	}
	for d := range j.Recent {
		if d.Clock >= guard.Clock || d.Control == guard.Control || !j.Frame.IsIn(d.Frame) || d != j.decisive && !j.causes(d) {
			continue
		}
		names = append(names, j.program.Tested(d.Expr)...)
		if c := d.Control; c != nil && c.Stmt != nil && c.Stmt.Kind == syntax.If {
			names = append(names, j.program.Flags(c.Stmt)...)
		}
	}
	return names
}

// countConditions counts the guesses, taking those of one condition or one finished call as one.
func (j *Judgement) countConditions(guesses []*trace.Decision) int {
	type condition struct {
		control *trace.Control
		call    *trace.Frame
	}
	conditions := map[condition]bool{}
	for _, d := range guesses {
		_, c, call := d.SeenFrom(j.Moment)
		if c != nil {
			call = nil
		}
		conditions[condition{c, call}] = true
	}
	return len(conditions)
}
