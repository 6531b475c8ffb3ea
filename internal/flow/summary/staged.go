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

// A stage is where a staged walk stands.
type stage struct {
	root  *syntax.Function
	epoch int // grows whenever more becomes known of a root's result

	depth, catchers int // of the frames under the root; catchers have called setjmp
	openCycles      int // of all frames
}

// count adds a frame as it starts, or with -1 as it ends.
func (s *stage) count(fr *frame, n int) {
	if s.depth += n; fr.SetsJump {
		s.catchers += n
	}
	if fr.context != nil {
		s.openCycles += n
	}
}

// WalkRoot walks f from a table, whatever the current state, which it leaves alone.
func (sc *Cache) WalkRoot(f *syntax.Function, table dataflow.Table, args []dataflow.Set) (result dataflow.Set, returns bool) {
	outer, p := sc.stage, sc.procedureOf(f)
	sc.stage.root, sc.stage.depth, sc.stage.catchers = f, 0, 0
	active, isOpaque := p.active, sc.Frame.IsOpaque
	outcome := sc.solve(p, input{table: table, args: args}, nil).returns
	p.active, sc.Frame.IsOpaque = active, isOpaque
	sc.stage.root, sc.stage.depth, sc.stage.catchers = outer.root, outer.depth, outer.catchers
	return outcome.result, outcome.live
}

// RootsChanged says that more is known of some root's result, which outdates
// the summaries of functions that made a call that was not followed.
func (sc *Cache) RootsChanged() { sc.stage.epoch++ }

// InRecursion reports whether a recursion is being solved, so that no root can be walked now.
func (sc *Cache) InRecursion() bool { return sc.stage.openCycles > 0 }

// MayCatch reports whether a frame under the current root has called setjmp.
func (sc *Cache) MayCatch() bool { return sc.stage.catchers > 0 }

// Affords reports whether a staged walk can walk a call of f in context. Callers is how many calls may run f.
func (sc *Cache) Affords(f *syntax.Function, callers int) bool {
	switch p, scale := sc.procedureOf(f), sc.Budget.Scale; {
	case sc.isReentry(p):
		return p.component != nil && p.component.open != nil && sc.frame.component == p.component
	case sc.Budget.ShortOfMemory || sc.stage.depth >= tuning.MaxDepth*int(scale):
		return false
	case p.ownWork > tuning.FunctionWork*scale, p.Size > tuning.SmallFunction*int(scale) && callers > 1:
		sc.noteJoined(p)
		return false
	default:
		return true
	}
}

// A stagedContext is what the summary of an opaque frame depends on, besides what the frame reads.
type stagedContext struct {
	followed []signatures.Object
	root     *syntax.Function
	epoch    int
	catches  bool
}

func (sc *Cache) stagedContextOf(table dataflow.Table) stagedContext {
	return stagedContext{sc.FollowedIn(table), sc.stage.root, sc.stage.epoch, sc.MayCatch()}
}

// servesHere reports whether a summary that agrees with a table was also made in the same staged context.
func (sc *Cache) servesHere(s *summary, table dataflow.Table) bool {
	if !s.isOpaque {
		return true
	}
	now := sc.stagedContextOf(table)
	return s.madeIn.root == now.root && s.madeIn.epoch == now.epoch && s.madeIn.catches == now.catches && slices.Equal(s.madeIn.followed, now.followed)
}
