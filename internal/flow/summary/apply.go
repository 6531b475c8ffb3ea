package summary

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/history"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An application is the use of a summary at one call.
type application struct {
	*Cache
	callee *syntax.Function // nil for unknown code
	site   *syntax.Expr
	call   *history.Event
	back   *instantiation // nil if the summary was made for just this input
}

// apply returns what the effects of a summary make of the current state.
func (a application) apply(s *summary, bySign bool) []machine.Outcome {
	before := a.State
	if s.jumps.live {
		a.applyOutcome(&s.jumps)
		a.walker.LongJump()
		a.State = before
	}
	if !s.returns.live {
		return nil
	}
	if !bySign || len(s.bySign) == 0 {
		return []machine.Outcome{a.returnBy(&s.returns)}
	}
	outcomes := make([]machine.Outcome, len(s.bySign))
	for i := range outcomes {
		a.State = before
		outcomes[i] = a.returnBy(&s.bySign[i])
	}
	return outcomes
}

func (a application) returnBy(o *outcome) machine.Outcome {
	before := a.State.Table
	result := a.applyOutcome(o)
	if a.site != nil && a.site.Type.IsPointer() {
		result = a.named(result, before, o.aged)
	}
	return machine.Outcome{State: a.State, Value: result, Numbers: o.numbers, Checked: o.checked}
}

// named gives a new block that the call returns the name of the call.
func (a application) named(result dataflow.Set, before dataflow.Table, aged []machine.Aging) dataflow.Set {
	if a.Sets.HasTransient(result) {
		result = a.nameAfterCall(a.site, result, before, aged)
	}
	// Only the pre-analysis can name a block that the walk does not follow.
	isAnyAge := func(l signatures.Location) bool { return a.Space.Age(a.Space.Object(l)) == signatures.AnyAge }
	if a.Staged && a.Pre.Wraps(a.site) && slices.ContainsFunc(a.Sets.Memory(result), isAnyAge) {
		return a.Pre.ValueLike(a.site, result)
	}
	return result
}

// applyOutcome gives the current state the writes of an outcome, and returns its result.
func (a application) applyOutcome(o *outcome) dataflow.Set {
	a.ForgetReads(func(read layout.Access) bool { return a.mayWrite(o, read) })
	a.reasons.Call(a.call, o.history)
	if a.back != nil {
		a.back.prepare(o)
	}
	for _, aging := range o.aged {
		if a.State.Table.Exists(aging.Object) {
			a.Age(aging)
		}
	}
	if a.back == nil {
		a.Memory().Paste(o.writes, nil)
		return o.result
	}
	a.Memory().Paste(o.writes, a.back)
	return a.back.Value(o.result)
}

func (a application) mayWrite(o *outcome, read layout.Access) bool {
	var suspended []signatures.Object
	if a.back != nil {
		suspended = a.back.suspended
	}
	switch {
	case !o.isOpaque && !a.IsWrittenIn(o.writes, read, suspended):
		return false
	case !a.Staged || len(suspended) > 0:
		return true
	default:
		return a.MayWrite(a.Pre.Effects.WritesOf(a.callee, a.site), read)
	}
}
