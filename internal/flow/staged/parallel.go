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

// parallel holds the workers of a driver. Each is made when a round first has work for it.
type parallel struct {
	newWorker func() *Worker
	workers   []*Worker
}

// share runs some tasks on all cores. A panic in one is raised again in the caller, who may recover it.
func (p *parallel) share(ctx context.Context, plan *Plan, tasks int, run func(worker *Worker, task int)) {
	wanted := min(tasks, runtime.GOMAXPROCS(0), tuning.MaxWorkers)
	for len(p.workers) < wanted && (len(p.workers) == 0 || !memory.Short(ctx)) {
		worker := p.newWorker()
		worker.follow(plan)
		p.workers = append(p.workers, worker)
	}
	var next atomic.Int64
	var failure atomic.Pointer[string]
	var running sync.WaitGroup
	for _, worker := range p.workers[:min(wanted, len(p.workers))] {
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
