package summary

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/history"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// apply gives the current state the effects of a summary.
func (sc *Cache) apply(s *summary, site *syntax.Expr, call *history.Event, back *instantiation) dataflow.Set {
	before := sc.State
	if s.jumps.live {
		sc.applyOutcome(&s.jumps, call, back)
		sc.walker.LongJump()
		sc.State = before
	}
	if !s.returns.live {
		sc.EndPath()
		return dataflow.Empty
	}
	result := sc.applyOutcome(&s.returns, call, back)
	if site == nil || !site.Type.IsPointer() {
		return result
	}
	if sc.Sets.HasTransient(result) {
		result = sc.nameAfterCall(site, result, before.Table, s.returns.aged)
	}
	// Only the pre-analysis can name a block that the walk does not follow.
	if sc.Staged && sc.Pre.Wraps(site) && slices.ContainsFunc(sc.Sets.Memory(result), func(l signatures.Location) bool { return sc.Space.Age(sc.Space.Object(l)) == signatures.AnyAge }) {
		return sc.Pre.ValueLike(site, result)
	}
	return result
}

func (sc *Cache) applyOutcome(o *outcome, call *history.Event, back *instantiation) dataflow.Set {
	if o.isOpaque {
		sc.ForgetReads(func(layout.Access) bool { return true })
	} else {
		var suspended []signatures.Object
		if back != nil {
			suspended = back.suspended
		}
		sc.ForgetReads(func(read layout.Access) bool { return sc.IsWrittenIn(o.writes, read, suspended) })
	}
	sc.reasons.Call(call, o.history)
	if back != nil {
		back.prepare(o)
	}
	for _, a := range o.aged {
		if sc.State.Table.Exists(a.Object) {
			sc.Age(a)
		}
	}
	if back == nil {
		sc.Memory().Paste(o.writes, nil)
		return o.result
	}
	sc.Memory().Paste(o.writes, back)
	return back.Value(o.result)
}
