package syntax

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/ptsannotate/ptsannotate/internal/front/preprocess"
	"github.com/ptsannotate/ptsannotate/internal/support/cache"
	"github.com/ptsannotate/ptsannotate/internal/support/memory"
)

// readUntilSettled reads the units that belong in a program. It returns them
// with those that failed. If one that is left out was to parse declarations for
// the others, these claim again without it.
func (l *loader) readUntilSettled(ctx context.Context, units []*loadedUnit, choose func([]*loadedUnit) []*loadedUnit) ([]*loadedUnit, error) {
	defer l.files.release()
	for sharing := !l.config.KeepExpanded; ; { // that text must compile alone
		read, err := l.readAll(ctx, units, sharing)
		if err != nil {
			return nil, err
		}
		units = choose(slices.Clone(read))
		usable := map[*loadedUnit]bool{}
		for _, loaded := range units {
			usable[loaded] = loaded.failure == nil
		}
		if slices.ContainsFunc(read, func(loaded *loadedUnit) bool { return loaded.claim != nil && loaded.claim.stale }) {
			sharing = false
		} else if !slices.ContainsFunc(read, func(loaded *loadedUnit) bool { return !usable[loaded] && loaded.claim.lends() }) {
			for _, loaded := range units {
				loaded.claim = nil
			}
			return units, nil
		}
	}
}

// readAll reads units in parallel, using what it can of an earlier reading of each.
func (l *loader) readAll(outer context.Context, earlier []*loadedUnit, sharing bool) ([]*loadedUnit, error) {
	ctx, stop := context.WithCancelCause(outer)
	defer stop(nil)
	units, order := make([]*loadedUnit, len(earlier)), largestFirst(earlier)
	turns, shared := make(chan int, len(order)), newRegistry(len(order))
	for turn := range order {
		turns <- turn
	}
	close(turns)
	var workers sync.WaitGroup
	for worker := range min(runtime.GOMAXPROCS(0), len(order)) {
		workers.Add(1)
		go func() {
			defer workers.Done()
			for turn := range turns {
				i := order[turn]
				if units[i] = (&loadedUnit{job: earlier[i].job, failure: earlier[i].failure}); sharing {
					units[i].claim = &claim{registry: shared, turn: turn}
				}
				l.readOne(ctx, units[i], earlier[i], stop)
				if worker > 0 && memory.Short(ctx) { // each unit in progress takes some
					return
				}
			}
		}()
	}
	workers.Wait()
	shared.claimed = nil
	return units, cmp.Or(outer.Err(), context.Cause(ctx))
}

func (l *loader) readOne(ctx context.Context, loaded, earlier *loadedUnit, stop func(error)) {
	defer loaded.claim.pass()
	defer func() {
		if cause := recover(); cause != nil { // which no caller could recover in this goroutine
			stop(fmt.Errorf("internal error while reading %s: %v\n%s", loaded.job.File, cause, debug.Stack()))
		}
	}()
	if ctx.Err() != nil || loaded.failure != nil {
		return
	}
	if l.read(ctx, loaded, earlier); loaded.state != (cache.Key{}) || memory.Short(ctx) {
		if loaded.parsed != earlier.parsed {
			l.cache.recycle(loaded.parsed)
		}
		loaded.parsed = nil // it can be had again
	}
	l.progress.Lock()
	defer l.progress.Unlock()
	if l.done++; l.config.Progress != nil && ctx.Err() == nil && l.done <= len(l.jobs) {
		l.config.Progress(l.done, len(l.jobs))
	}
}

// largestFirst orders the units so that no core is left with a big file at the
// end. It goes by rough size, since the order decides which unit parses what
// they share, and an edit should seldom change that.
func largestFirst(units []*loadedUnit) []int {
	order, sizes := make([]int, len(units)), make([]int, len(units))
	for i, loaded := range units {
		order[i] = i
		if info, err := os.Stat(loaded.job.File); err == nil {
			sizes[i] = bits.Len64(uint64(info.Size()) >> 16)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	return order
}

func unread(jobs []preprocess.Job) []*loadedUnit {
	units := make([]*loadedUnit, len(jobs))
	for i, job := range jobs {
		units[i] = &loadedUnit{job: job}
	}
	return units
}
