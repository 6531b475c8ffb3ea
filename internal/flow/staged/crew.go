package staged

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/support/memory"
)

// A crew is the workers of a driver. Each is hired when a round first has work for it.
type crew struct {
	hire    func() *Worker
	workers []*Worker
}

// share runs some tasks on all cores. A panic in one is raised again in the caller, who may recover it.
func (c *crew) share(ctx context.Context, plan *Plan, tasks int, run func(worker *Worker, task int)) {
	wanted := min(tasks, runtime.GOMAXPROCS(0), tuning.MaxWorkers)
	for len(c.workers) < wanted && (len(c.workers) == 0 || !memory.Short(ctx)) {
		worker := c.hire()
		worker.follow(plan)
		c.workers = append(c.workers, worker)
	}
	var next atomic.Int64
	var failure atomic.Pointer[string]
	var running sync.WaitGroup
	for _, worker := range c.workers[:min(wanted, len(c.workers))] {
		running.Add(1)
		go func() {
			defer running.Done()
			defer func() {
				if cause := recover(); cause != nil {
					text := fmt.Sprintf("%v\n%s", cause, debug.Stack())
					failure.Store(&text)
				}
			}()
			for task := int(next.Add(1) - 1); task < tasks && ctx.Err() == nil && failure.Load() == nil; task = int(next.Add(1) - 1) {
				run(worker, task)
			}
		}()
	}
	running.Wait()
	if text := failure.Load(); text != nil {
		panic(*text)
	}
}
