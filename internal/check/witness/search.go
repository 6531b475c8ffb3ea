// Package witness looks for pointer defects that it can show a path to.
//
// It walks the typed tree with a bounded set of states, one for each path. A
// state knows constants, ranges and which object each pointer points to. Where
// the set grows too large, states are dropped and never merged, so every state
// is one that the program's own conditions allow. Where a call or the later
// turns of a loop are not followed, what they may write is forgotten. If a
// skipped callee's summary bears on a later use, a second run follows it (hints.go, refine.go).
//
// The search is not sound: it misses defects on the paths that it drops. Its
// aim is that what it reports is worth fixing.
//
// A [plan] makes the tasks, and a [run] evaluates one. The run's parts are a [recorder], which
// writes the trace of each path; a [memory], which holds its objects; a [checker], which looks
// at each use of a pointer; and a [pruner], which drops states. Package triage then weighs the
// guesses that a path made. The budgets are in limits.go.
package witness

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/ptsannotate/ptsannotate/internal/check/witness/triage"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// Options steer a search. The zero value is the default.
type Options struct {
	Entries []string // functions entered with unknown arguments, in place of main
	Budget  int      // multiplies every budget; 0 means 1
	// Allocations adds the allocations that are used without a test for null.
	Allocations bool
	Cache       string // a directory that keeps what an edit leaves unchanged; "" for none
	// Skip, if not nil, names the functions in which no run starts, unless it has a certain hazard to weigh.
	Skip func(*syntax.Function) bool
}

// Search runs from each main, and from each function with unknown arguments.
func Search(ctx context.Context, result *treewalk.Result, options Options) (*Report, error) {
	p := newPlan(result, options)
	tasks := p.tasks()
	outcomes := make([]outcome, len(tasks))
	var next atomic.Int64
	group, running := errgroup.WithContext(ctx)
	for range min(runtime.GOMAXPROCS(0), len(tasks)) {
		group.Go(func() (err error) {
			w := newWorker(running, p.program)
			for i := next.Add(1) - 1; i < int64(len(tasks)) && err == nil; i = next.Add(1) - 1 {
				outcomes[i], err = p.examine(w, tasks[i])
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	p.memo.keep(outcomes)
	return newReport(result, tasks, outcomes), nil
}

// An outcome is what is kept of a run.
type outcome struct {
	defects []defect
	uses    []exprUsage
	met     []*syntax.Function // by an exhaustive run
	verdict

	answer   *answer // for the memo, or nil
	recalled bool
}

type verdict struct {
	complete bool // no path was dropped
	settled  bool // nor was any call skipped
}

func (p *plan) examine(w *worker, t task) (out outcome, err error) {
	defer func() {
		// No caller could recover from a panic on this goroutine.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s: internal error while checking %s: %v", t.function.Span.Position(), t.function.Name, cause)
		}
	}()
	if out, ok := p.memo.recall(t); ok {
		return out, w.ctx.Err()
	}
	w.arena.reset()
	w.met = met{}
	r := w.start(t)
	out = outcome{uses: r.usages(), verdict: verdict{complete: !r.incomplete, settled: !r.incomplete && !r.skippedCode && !r.checker.crashed}}
	if t.limits.exhaustive {
		out.met = r.memory.functions
	}
	credible := r.credible()
	found := len(credible) > 0
	credible = p.recheck(w, r, credible)
	if t, ok := p.refining(r); ok {
		second := w.start(t)
		more := slices.DeleteFunc(second.credible(), func(j *triage.Judgement) bool { return slices.ContainsFunc(r.checker.candidates, j.IsSameUse) })
		found = found || len(more) > 0
		credible = append(credible, p.recheck(w, second, more)...)
	}
	for i, j := range credible {
		if i >= maxConfirmed || p.callersAllow(w, t, j) {
			out.defects = append(out.defects, newDefect(j))
		}
	}
	w.met.add(r) // which has since met what its hints lead to
	out.answer = p.memo.answer(t, &w.met, out, found)
	return out, w.ctx.Err()
}
