package summary

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/history"
	"github.com/ptsannotate/ptsannotate/internal/flow/interval"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
)

// The paper skips a recursive call. Here the functions that call each other
// form a component. Each call into one from outside gives its members a
// context each, and walks them until none of their summaries grows.

// A component is a set of functions that may call each other.
type component struct {
	members []*procedure
	open    *cycle
}

// A cycle is the fixed point being sought for one call into a component.
type cycle struct {
	contexts  map[*procedure]*cycleContext
	waiting   []*cycleContext
	component *component
}

type cycleContext struct {
	procedure *procedure
	input     input
	summary   *summary
	readers   []*cycleContext
	due       int64 // the least goes first, so that a long function waits for all its inputs
	waiting   bool
}

// solve summarises p for one input, with all its recursive calls. If the
// input includes that of seed, the last fixed point is a head start.
func (sc *Cache) solve(p *procedure, in input, seed *summary) *summary {
	defer func(start int64) { p.work += sc.Budget.Work() - start }(sc.Budget.Work())
	if p.component == nil {
		return sc.analyse(p, in, seed, nil)
	}
	component := p.component
	c := &cycle{component: component, contexts: map[*procedure]*cycleContext{}}
	if seed != nil && seed.cycle != nil && seed.cycle.component == component {
		c, seed.cycle = seed.cycle, nil
	}
	component.open = c
	root := sc.contextFor(c, p, input{in.table, slices.Clone(in.args), in.call})
	for len(c.waiting) > 0 && !sc.Budget.MustStop() {
		next := slices.MinFunc(c.waiting, func(a, b *cycleContext) int { return cmp.Compare(a.due, b.due) })
		sc.Budget.Steps += int64(len(c.waiting) / 8)
		c.waiting = slices.DeleteFunc(c.waiting, func(other *cycleContext) bool { return other == next })
		next.waiting = false
		sc.rewalk(c, next)
	}
	component.open = nil
	s := *root.summary
	s.args, s.input, s.cycle = in.args, sc.Sets.Reslice(in.table, s.input), c
	return &s
}

// contextFor returns p's context in a cycle, after adding in to it.
func (sc *Cache) contextFor(c *cycle, p *procedure, in input) *cycleContext {
	context := c.contexts[p]
	if context == nil {
		return sc.newContext(c, p, in)
	}
	moreArguments := sc.joinArguments(in.args, context.input.args)
	table := sc.Sets.Merge(context.input.table, in.table)
	// Until a walk ends, we cannot tell what it depends on.
	if moreArguments || table != context.input.table && (p.active != nil || context.summary.isOpaque || !context.waiting && !sc.Sets.Subsumes(context.summary.input, table)) {
		c.wake(context)
		context.input.call = history.Join(context.input.call, in.call)
	}
	context.input.table, context.input.args = table, in.args
	return context
}

func (sc *Cache) newContext(c *cycle, p *procedure, in input) *cycleContext {
	context := &cycleContext{procedure: p, input: in, summary: &summary{}}
	c.contexts[p] = context
	sc.rewalk(c, context)
	return context
}

// rewalk walks a context's function, and wakes its callers if there is more to tell them.
func (sc *Cache) rewalk(c *cycle, context *cycleContext) {
	fresh := sc.analyse(context.procedure, context.input, nil, context)
	context.due += int64(context.procedure.Size)
	old := context.summary
	used, _ := sc.Sets.JoinSlices(old.input, fresh.input)
	returns, returnsGrew := sc.joinOutcomes(old.returns, fresh.returns)
	jumps, jumpsGrew := sc.joinOutcomes(old.jumps, fresh.jumps)
	context.summary = &summary{isOpaque: old.isOpaque || fresh.isOpaque, args: fresh.args, input: used, returns: returns, jumps: jumps}
	if returnsGrew || jumpsGrew || fresh.isOpaque && !old.isOpaque || !used.SameWords(old.input) {
		for _, reader := range context.readers {
			c.wake(reader)
		}
	}
}

func (c *cycle) wake(context *cycleContext) {
	if !context.waiting {
		context.waiting = true
		c.waiting = append(c.waiting, context)
	}
}

func (sc *Cache) joinOutcomes(old, fresh outcome) (outcome, bool) {
	if !old.live || !fresh.live {
		if fresh.live {
			return fresh, true
		}
		return old, false
	}
	writes, wrote := sc.Sets.JoinSlices(old.writes, fresh.writes)
	aged, older := machine.MergeAgings(old.aged, fresh.aged)
	result := sc.Sets.Union(old.result, fresh.result)
	return outcome{live: true, isOpaque: old.isOpaque || fresh.isOpaque, result: result, numbers: interval.Any, writes: writes, aged: aged, history: fresh.history}, wrote || older || result != old.result
}

// isReentry reports whether a call of p closes a cycle.
func (sc *Cache) isReentry(p *procedure) bool {
	return p.active != nil || p.component != nil && p.component.open != nil
}

// reenter answers a recursive call with the summary so far.
func (sc *Cache) reenter(p *procedure, in input) *summary {
	if p.component == nil || sc.frame.component != p.component {
		sc.discoverCycle(p)
		return &summary{}
	}
	context := sc.contextFor(p.component.open, p, in)
	if !slices.Contains(context.readers, sc.frame.context) {
		context.readers = append(context.readers, sc.frame.context)
	}
	return context.summary
}
