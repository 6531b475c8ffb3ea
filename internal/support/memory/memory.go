// Package memory keeps a run within the memory that it may use, so that it
// ends with a message rather than being killed.
package memory

import (
	"context"
	"fmt"
	"math"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"time"
)

// Shares of a limit, in percent.
const (
	// The default limit leaves the rest of what is available to the compiler,
	// and for what is allocated between two looks.
	ofAvailable = 90
	// The collector works harder to stay below this, leaving the rest for memory that it does not manage.
	collectorShare = 88
	// With more than this in use after a collection, there is little room for work that can be done without.
	shortShare = 60
)

const pollInterval = 25 * time.Millisecond

// DefaultLimit returns what a run may take of the memory that the machine, its
// container and its resource limits leave, or 0 if that is not known.
func DefaultLimit() Size { return available() / 100 * ofAvailable }

// An ExceededError says that a run needs more than its limit.
type ExceededError struct{ Limit Size }

func (e *ExceededError) Error() string { return fmt.Sprintf("out of memory: the limit is %s", e.Limit) }

// A Watch holds the process to a limit.
type Watch struct {
	Limit Size

	short atomic.Bool
	stop  func()
}

type watchKey struct{}

// Start returns a context that is cancelled, with an ExceededError as its
// cause, if the process passes a limit. A limit of 0 is none.
func Start(parent context.Context, limit Size) (context.Context, *Watch) {
	w := &Watch{Limit: limit, stop: func() {}}
	if limit == 0 {
		return parent, w
	}
	ctx, cancel := context.WithCancelCause(context.WithValue(parent, watchKey{}, w))
	before := debug.SetMemoryLimit(-1)
	debug.SetMemoryLimit(min(before, int64(min(limit, math.MaxInt64)/100*collectorShare)))
	ticker, stopped := time.NewTicker(pollInterval), make(chan struct{})
	w.stop = func() {
		close(stopped)
		ticker.Stop()
		debug.SetMemoryLimit(before)
	}
	go func() {
		for w.isWithinLimit() {
			select {
			case <-ticker.C:
			case <-stopped:
				return
			}
		}
		cancel(&ExceededError{limit})
	}()
	return ctx, w
}

// Stop ends the watch, and leaves its context as it is.
func (w *Watch) Stop() { w.stop() }

// WasShort reports whether Short has been true.
func (w *Watch) WasShort() bool { return w.short.Load() }

// Short reports whether the run has come near its limit. Work should then give
// up speed, or precision, rather than take more memory.
func Short(ctx context.Context) bool {
	w, watched := ctx.Value(watchKey{}).(*Watch)
	return watched && w.WasShort()
}

func (w *Watch) isWithinLimit() bool {
	used := resident()
	if near := w.Limit / 100 * shortShare; used > near && Live() > near {
		w.short.Store(true)
	}
	if used > w.Limit && used-w.Limit < w.Limit/100*(100-ofAvailable)/2 { // garbage, perhaps, and there is time to see
		debug.FreeOSMemory()
		used = resident()
	}
	return used <= w.Limit
}

func metric(name string) Size {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return Size(sample[0].Value.Uint64())
}

// mapped is what the runtime has taken from the system and not given back.
func mapped() Size {
	return metric("/memory/classes/total:bytes") - metric("/memory/classes/heap/released:bytes")
}
