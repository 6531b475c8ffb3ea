package triage

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file finds the guesses whose other outcome might have put another pointer in place of the one at fault.

// A holder is a variable or a member that held the pointer, between two times.
type holder struct {
	at          trace.Moment
	variable    *syntax.Variable // that it lies in, or nil
	key         survey.Key
	from, until int32
	isElement   bool // of an array, which loops fill
	isLink      bool // a dead pointer was read back from it, or left in it
}

func (j *Judgement) findHolders() {
	if j.Origin == nil {
		return
	}
	readFrom := func(at trace.Moment, e *syntax.Expr) holder {
		h := holder{at: at, variable: semantics.RootVariable(e.WithoutCasts()), from: j.Origin.Clock, until: at.Clock}
		if e = e.WithoutCasts(); e.Field != nil || e.Kind == syntax.Index {
			h.key, h.isElement = j.program.Key(e), e.Kind == syntax.Index
		}
		return h
	}
	j.holders = append(j.holders, readFrom(j.Moment, j.Pointer))
	for s := j.History; s != nil; s = s.Prev {
		h := holder{at: s.Moment, variable: s.Variable, key: survey.Key{Name: s.From}, from: s.Clock, until: j.Clock}
		switch e := s.Expr; {
		case s.Kind == trace.Assigned && e != nil && e.Kind == syntax.Assign:
			h.variable, h.key = semantics.RootVariable(e.X), j.program.Key(e.X)
			h.isLink = j.Rule == finding.DoubleFree && j.How == trace.LeftBehind && s == j.History
		case s.Kind == trace.Passed:
			h = readFrom(s.Moment, e)
		case s.Kind == trace.Reloaded:
			h = holder{at: s.Moment, key: j.program.Key(e), until: s.Clock, isLink: true}
		}
		j.holders = append(j.holders, h)
	}
}

// hasHolder reports whether such a place held the pointer when d was made.
func (j *Judgement) hasHolder(d *trace.Decision, isSuch func(holder) bool) bool {
	return slices.ContainsFunc(j.holders, func(h holder) bool { return h.from < d.Clock && d.Clock < h.until && isSuch(h) })
}

// controlsStore reports whether the statement that d is the condition of may store into h.
func (j *Judgement) controlsStore(d *trace.Decision, h holder) bool {
	if d.Control == nil || d.Control.Stmt == nil {
		return false
	}
	effects := j.effectsOf(d.Control.Stmt)
	return slices.Contains(effects.Locals, h.variable) || (h.isLink || h.isElement && d.IsOfLoop()) && effects.Writes.Touches(h.key) || h.key.IsNamed() && effects.Writes.Has(h.key.Name)
}

// skipsAssignment reports whether d passed by a statement that would have set the null or unset pointer.
func (j *Judgement) skipsAssignment(d *trace.Decision) bool {
	return j.AboutValue() && !d.Encloses(j.Moment) && j.hasHolder(d, func(h holder) bool {
		return h.at.Frame == d.Frame && j.controlsStore(d, h) && !survey.Contains(d.Control.Extent, h.at.Extent)
	})
}

// mayHaveSet reports whether d was made in a finished call that could have set the null or unset pointer.
func (j *Judgement) mayHaveSet(d *trace.Decision) bool {
	_, _, call := d.SeenFrom(j.Moment)
	return call != nil && j.AboutValue() && j.hasHolder(d, func(h holder) bool {
		return isGivenAddress(call.Call, h.variable) || h.key.IsNamed() && call.Function.Writes.Has(h.key.Name)
	})
}

func isGivenAddress(call *syntax.Expr, v *syntax.Variable) bool {
	return v != nil && slices.ContainsFunc(call.Args, func(arg *syntax.Expr) bool {
		arg = arg.WithoutCasts()
		return arg.Kind == syntax.AddressOf && semantics.RootVariable(arg.X) == v
	})
}

// isNeverSet reports whether the pointer has only been in locals of the functions in hand, which nothing else sets.
func (j *Judgement) isNeverSet() bool {
	return !slices.ContainsFunc(j.holders, func(h holder) bool {
		v := h.variable
		return !j.Frame.IsIn(h.at.Frame) || v == nil || v.Function == nil || survey.InMemory(v) || semantics.HasExpr(v.Function.Body, func(e *syntax.Expr) bool {
			return e.Kind == syntax.Assign && e.X.Var == v && e.Expanded != h.at.Extent && !e.Y.IsZero()
		})
	})
}

// mayHaveUnlinked reports whether d chose whether to take a dead pointer out of a list or a table that it was then read from.
func (j *Judgement) mayHaveUnlinked(d *trace.Decision) bool {
	if j.Origin == nil || d.Encloses(j.Moment) && d.Encloses(j.Origin.Moment) {
		return false
	}
	_, _, call := d.SeenFrom(j.Origin.Moment)
	isInRemoval := call != nil && d.Clock < j.Origin.Clock
	return j.hasHolder(d, func(h holder) bool {
		return h.isLink && (j.controlsStore(d, h) || isInRemoval && call.Function.Writes.Has(h.key.Name))
	})
}
