// Package budget counts the work of a walk, and says when it must stop.
package budget

import (
	"context"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/support/memory"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Meter counts the work of one walk.
type Meter struct {
	Scale         int64 // multiplies every budget
	Steps         int64 // taken outside the domain, which counts its own
	ShortOfMemory bool
	// Unwinding stops the walk for a while, so that it gets back to a call that it must make again.
	Unwinding bool

	ctx      context.Context
	sets     *dataflow.Domain
	program  *syntax.Program
	progress func(done, total int)
	reached  int // functions
	limit    int64
	expected int64 // expressions, once Expect has been told
	staged   bool
	nextPoll int64
	spent    bool // or the analysis was cancelled
}

// New returns a meter with the limit for a walk of the whole program. Progress may be nil.
func New(ctx context.Context, program *syntax.Program, sets *dataflow.Domain, scale int, progress func(done, total int)) *Meter {
	b := &Meter{Scale: int64(min(max(scale, 1), 1_000_000)), ctx: ctx, sets: sets, program: program, progress: progress}
	b.limit = b.Scale * min(tuning.BaseWork, max(tuning.BaseWork*tuning.SmallProgram/int64(program.ExprCount+1), tuning.LeastWork))
	return b
}

// Expect lowers the limit if the entries lead to many expressions, and reports whether any work is left.
func (b *Meter) Expect(expressions int64) bool {
	b.limit = min(b.limit, b.Scale*tuning.BaseWork*(tuning.MostReached*b.Scale-expressions)/(tuning.MostReached-tuning.ManyReached))
	b.expected = expressions
	return b.limit > 0 && !attemptsOf(b.ctx).ruleOut(expressions)
}

// Reach raises the limit for a function of some expressions that the walk gets to for the first time.
func (b *Meter) Reach(expressions int) {
	b.reached++
	b.limit += b.Scale * tuning.WorkPerExpr * int64(expressions)
}

// CountStepsOnly is for a staged walk, which only cancellation stops. The
// domain's work is left out, since that depends on what the domain has cached.
func (b *Meter) CountStepsOnly() { b.staged, b.progress = true, nil }

// Work is what has been spent so far.
func (b *Meter) Work() int64 {
	if b.staged {
		return 32 * b.Steps // the domain usually adds about as much again
	}
	return 16*b.Steps + b.sets.Work()
}

// MustStop reports whether the walk is being abandoned. Every call then ends
// its path, so the stack unwinds by itself.
func (b *Meter) MustStop() bool {
	if work := b.Work(); work >= b.nextPoll {
		b.nextPoll = work + tuning.PollInterval
		b.ShortOfMemory = memory.Short(b.ctx)
		if !b.spent && !b.staged && work > b.limit {
			attemptsOf(b.ctx).noteFailure(b.expected)
		}
		b.spent = b.spent || b.ctx.Err() != nil || !b.staged && (work > b.limit || b.ShortOfMemory)
		if b.progress != nil {
			b.progress(b.reached, len(b.program.Functions))
		}
	}
	return b.spent || b.Unwinding
}
