package reasons

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/history"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/naming"
	"github.com/ptsannotate/ptsannotate/internal/flow/record"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An explainer follows one target back through a history, from each load to
// the stores that reach it.
type explainer struct {
	*naming.Describer
	target   *facts.Target
	carriers map[dataflow.Set]bool
	seen     map[search]bool
	steps    []facts.Step
}

type search struct {
	at, call *history.Event
	read     layout.Access
	isResult bool
}

// A trail is the calls that the search is inside, innermost first.
type trail struct {
	call  *history.Event
	outer *trail
}

// Explain returns the steps by which a target got into some values, origin first.
func Explain(d *naming.Describer, target *facts.Target, values []Value) []facts.Step {
	x := &explainer{Describer: d, target: target, carriers: map[dataflow.Set]bool{}, seen: map[search]bool{}}
	for _, v := range slices.Backward(values) {
		x.follow(v.sources, &trail{call: v.entry})
	}
	if len(x.steps) == 0 {
		x.add(target.Span, target.Name+" comes from here")
	}
	return x.steps
}

// carries reports whether a value has the target, under any of the names that it had on its way.
func (x *explainer) carries(value dataflow.Set) bool {
	carries, ok := x.carriers[value]
	if !ok {
		carries = slices.ContainsFunc(x.Sets.Locations(value), func(l signatures.Location) bool {
			t := x.Target(l)
			if t.Kind == facts.Heap {
				return slices.Contains(x.target.Allocations, t.Allocations[0])
			}
			return t.Kind == x.target.Kind && t.Name == x.target.Name && t.Span == x.target.Span
		})
		x.carriers[value] = carries
	}
	return carries
}

func (x *explainer) follow(sources []history.Source, t *trail) {
	for _, s := range sources {
		if x.carries(s.Value) {
			x.search(s, s.At, t)
		}
	}
}

func (x *explainer) add(span syntax.Span, message string) {
	if step := (facts.Step{Span: span, Message: message}); span.File != nil && len(x.steps) < tuning.MaxReasonSteps && !slices.Contains(x.steps, step) {
		x.steps = append(x.steps, step)
	}
}

// search goes back from an event to those that gave a source its value.
func (x *explainer) search(s history.Source, at *history.Event, t *trail) {
	for ; at != nil && len(x.seen) < tuning.MaxEventsSearched; at = at.Previous {
		key := search{at, t.call, s.Read, s.IsResult}
		if x.seen[key] {
			return
		}
		x.seen[key] = true
		switch at.Kind {
		case history.Joined:
			x.search(s, at.Previous, t)
			x.search(s, at.Other, t)
			return
		case history.Entered:
			if s.Read.Register == nil && !s.IsResult {
				t.callers(func(call *history.Event, outer *trail) { x.search(s, call.Previous, outer) })
			}
		case history.Called:
			if s.Read.Register == nil && at.Other != nil && !t.has(at) {
				x.search(s, at.Other, &trail{at, t})
				x.noteUnknownCode(at)
				return
			}
		case history.Returned:
			if s.IsResult && x.carries(at.Value) {
				x.follow(at.Sources, t)
				x.add(at.Span, at.Message)
			}
			if s.IsResult {
				return
			}
		case history.Stored, history.Bound:
			if !s.IsResult && x.writes(at, s.Read) && x.visit(at, t) && (s.Read.Register != nil || x.IsCertain(s.Read.Place)) {
				return
			}
		}
	}
}

// noteUnknownCode gives a step for a call whose walk has no events: one of unknown code.
func (x *explainer) noteUnknownCode(call *history.Event) {
	if x.target.Kind == facts.Unknown && call.Site != nil {
		if callee := call.Site.Callee(); callee != nil && callee.Body == nil {
			x.add(call.Span, record.UnknownCallee(callee))
		}
	}
}

// visit reports whether the store replaced what its place held.
func (x *explainer) visit(store *history.Event, t *trail) bool {
	switch {
	case !x.carries(store.Value):
	case store.Kind == history.Bound:
		t.callers(func(call *history.Event, outer *trail) { x.passed(store, call, outer) })
	default:
		x.follow(store.Sources, t)
		x.add(x.spanIn(store), store.Message)
	}
	return store.Certain
}

// spanIn returns the item of an initialiser that names the target, or else the whole store.
func (x *explainer) spanIn(store *history.Event) syntax.Span {
	for _, item := range store.Items {
		e := item.Value.WithoutCasts()
		if e.Kind != syntax.AddressOf && e.Kind != syntax.Decay {
			continue
		}
		if e = e.X; e.Func != nil && e.Func == x.target.Func || e.Var != nil && e.Var == x.target.Variable || e.Span == x.target.Span {
			return e.Span
		}
	}
	return store.Span
}

func (x *explainer) passed(parameter, call *history.Event, t *trail) {
	if call.Site == nil || parameter.Parameter >= len(call.Site.Args) {
		x.add(parameter.Span, parameter.Message+" by its caller")
		return
	}
	arg := call.Site.Args[parameter.Parameter]
	x.follow(slices.DeleteFunc(slices.Clone(call.Sources), func(s history.Source) bool {
		return s.Expr == nil || s.Expr.Expanded.Start < arg.Expanded.Start || s.Expr.Expanded.End > arg.Expanded.End
	}), t)
	x.add(arg.Span, parameter.Message)
}

func (x *explainer) writes(store *history.Event, read layout.Access) bool {
	if store.Written.Register != nil || read.Register != nil {
		return store.Written.Register == read.Register
	}
	if x.Staged || x.IsForeign(read.Pointer) {
		return x.MayOverlap(read, store.Written)
	}
	for _, l := range x.Sets.Memory(read.Pointer) {
		for _, m := range x.Sets.Memory(store.Written.Pointer) {
			if x.isSameOrigin(x.Space.Object(l), x.Space.Object(m)) && x.BytesOf(l, read).Region.Overlaps(x.BytesOf(m, store.Written).Region) {
				return true
			}
		}
	}
	return false
}

// isSameOrigin reports whether the object later may once have been called earlier.
func (x *explainer) isSameOrigin(later, earlier signatures.Object) bool {
	if x.Space.Kind(later) == signatures.Heap && x.Space.Kind(earlier) == signatures.Heap {
		return slices.Contains(x.Names.Allocations(later), x.Names.SiteOf(earlier))
	}
	return x.Space.Aged(later, signatures.Newest) == x.Space.Aged(earlier, signatures.Newest)
}

// callers visits the calls that may have started the current function's walk.
func (t *trail) callers(visit func(call *history.Event, outer *trail)) {
	var each func(call *history.Event)
	each = func(call *history.Event) {
		switch {
		case call == nil:
		case call.Kind == history.Joined:
			each(call.Previous)
			each(call.Other)
		case t.outer != nil:
			visit(call, t.outer)
		default:
			visit(call, &trail{call: call.Outer})
		}
	}
	each(t.call)
}

func (t *trail) has(call *history.Event) bool {
	for ; t != nil; t = t.outer {
		if t.call == call {
			return true
		}
	}
	return false
}
