package witness

import (
	"github.com/ptsannotate/ptsannotate/internal/check/witness/pool"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
)

// An arena holds what the states of one task are made of. None of that outlives
// the task, so the next one writes over it, and the collector has little to do.
type arena struct {
	states      pool.Slab[state]
	numbers     pool.Slab[number]
	objects     pool.Slab[object]
	cells       pool.Slab[cell]
	steps       pool.Slab[trace.Step]
	decisions   pool.Slab[trace.Decision]
	havocs      pool.Slab[havoc]
	derivations pool.Slab[derivation]
	values      pool.Slab[value]
	calls       pool.Slab[invocation]
	results     pool.Slab[result]
	slots       pool.Chunks[value]
	symbols     pool.Chunks[entry]
	statics     pool.Chunks[symbol]
}

func (a *arena) reset() {
	for _, part := range [...]interface{ Reset() }{
		&a.states, &a.numbers, &a.objects, &a.cells, &a.steps, &a.decisions,
		&a.havocs, &a.derivations, &a.values, &a.calls, &a.results, &a.slots, &a.symbols, &a.statics,
	} {
		part.Reset()
	}
}
