package summary

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file is what a staged walk asks of the cache. Such a walk starts at
// roots, and walks a callee in context only while that is cheap.

// A stage is where the walk of one root stands.
type stage struct {
	cycleOf func(*syntax.Function) []*syntax.Function
	met     []*syntax.Function // that have a procedure

	depth        int // the frames under the root
	setjmpFrames int // those of them that call setjmp
}

// count adds a frame as it starts, or with -1 as it ends.
func (s *stage) count(fr *frame, n int) {
	if s.depth += n; fr.SetsJump {
		s.setjmpFrames += n
	}
}

// WalkRoot walks f from a table, and also returns the part of that which it used.
// The result does not depend on earlier roots. CycleOf gives the recursions to solve in context.
func (sc *Cache) WalkRoot(f *syntax.Function, table dataflow.Table, args []dataflow.Set, cycleOf func(*syntax.Function) []*syntax.Function) (result dataflow.Set, returns bool, used dataflow.Slice) {
	for _, earlier := range sc.stage.met {
		sc.procedures[earlier.ID] = nil
	}
	sc.stage = stage{cycleOf: cycleOf, met: sc.stage.met[:0]}
	s := sc.solve(sc.meet(f), input{table: table, args: args}, nil)
	return s.returns.result, s.returns.live, s.input
}

// meet returns the procedure of f under the current root.
func (sc *Cache) meet(f *syntax.Function) *procedure {
	if sc.procedures[f.ID] == nil {
		cycle := sc.stage.cycleOf(f)
		if sc.stage.met = append(append(sc.stage.met, f), cycle...); len(cycle) > 0 {
			sc.AddComponent(cycle)
		}
	}
	return sc.procedureOf(f)
}

// HasSetjmpFrame reports whether a frame under the current root has called setjmp.
func (sc *Cache) HasSetjmpFrame() bool { return sc.stage.setjmpFrames > 0 }

// CanWalkInContext reports whether a staged walk can walk a call of f in context. One that is not cheap is only within its own recursion.
func (sc *Cache) CanWalkInContext(f *syntax.Function, isCheap bool) bool {
	switch p, scale := sc.meet(f), sc.Budget.Scale; {
	case sc.isReentry(p):
		return p.component != nil && p.component.open != nil && sc.frame.component == p.component
	case sc.Budget.ShortOfMemory || sc.stage.depth >= tuning.MaxDepth*int(scale):
		return false
	case !isCheap || p.ownWork > tuning.FunctionWork*scale:
		sc.noteJoined(p)
		return false
	default:
		return true
	}
}

// A stagedContext is what the summary of an opaque frame depends on, besides what the frame reads.
type stagedContext struct {
	followed []signatures.Object
	catches  bool
}

func (sc *Cache) stagedContextOf(table dataflow.Table) stagedContext {
	return stagedContext{sc.FollowedIn(table), sc.HasSetjmpFrame()}
}

// servesHere reports whether a summary that agrees with a table was also made in the same staged context.
func (sc *Cache) servesHere(s *summary, table dataflow.Table) bool {
	if !s.isOpaque {
		return true
	}
	now := sc.stagedContextOf(table)
	return s.madeIn.catches == now.catches && slices.Equal(s.madeIn.followed, now.followed)
}
