// Package staged drives the walk of a program that is too large to walk whole.
//
// A staged walk costs in step with the program. It follows the memory that it
// has written itself, and reads the rest from the pre-analysis. A callee is
// walked in context while that is cheap. Otherwise the call takes its effects
// from the pre-analysis, and the callee becomes a root: it is walked once for
// all such callers.
package staged

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/record"
	"github.com/ptsannotate/ptsannotate/internal/flow/summary"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Driver chooses the roots of a staged walk, and walks them to a fixed point.
type Driver struct {
	*machine.Machine
	walker    Walker
	log       *record.Log
	summaries *summary.Cache

	base      dataflow.Table // that roots start from: the static variables, with what may change inherited
	initial   dataflow.Table // that main starts from
	mainsRun  bool           // no entry points are named in their place
	callSites []int          // by function

	roots   []*root // by function
	waiting []*root
	current *root
}

// A Walker applies the rules for declarations and jumps.
type Walker interface {
	// LoadStatics gives the variables of static storage their first values.
	LoadStatics()
	// LongJump notes that control may go from the current state to a setjmp.
	LongJump()
}

// New returns a driver for the walk that keeps a log. MainsRun is false if entry points are named in place of main.
func New(walker Walker, log *record.Log, summaries *summary.Cache, mainsRun bool) *Driver {
	return &Driver{Machine: log.Machine, walker: walker, log: log, summaries: summaries, mainsRun: mainsRun}
}

// All that passes between roots is what the pre-analysis cannot know: whether
// an argument or a result may be null, and whether a call returns. Each starts
// as "no", and a root is walked again when one changes.
type root struct {
	function *syntax.Function
	nullable []bool // by parameter
	callers  []*root

	walked, waiting      bool
	returns, returnsNull bool
}

// Run walks the wanted functions to a fixed point. Any caller may call an entry.
func (d *Driver) Run(wanted, isEntry func(*syntax.Function) bool) {
	d.start()
	enter := func(open func(*syntax.Function) bool) {
		for _, f := range d.Program.Functions {
			if f.Body != nil && wanted(f) && open(f) {
				r := d.roots[f.ID]
				r.nullable = slices.Repeat([]bool{true}, len(f.Params))
				d.wake(r)
				d.walkWaiting()
			}
		}
	}
	enter(func(f *syntax.Function) bool {
		return isEntry(f) || slices.Contains(d.RunAutomatically, f) || d.Pre.Effects.Escapes(d.Names.Function(f)) ||
			!d.Pre.Reached(f) && (d.callSites[f.ID] == 0 || d.LacksCode && !f.Static)
	})
	enter(func(f *syntax.Function) bool { return !d.Pre.Reached(f) && !d.log.Visited[f.ID] })
}

func (d *Driver) start() {
	d.Stage()
	d.Budget.LiftLimit()
	d.Env.IsLibrary = true
	d.roots, d.callSites = make([]*root, len(d.Program.Functions)), make([]int, len(d.Program.Functions))
	for _, o := range d.All() {
		if f := o.Function; f != nil {
			d.roots[f.ID] = &root{function: f, nullable: make([]bool, len(f.Params))}
		}
		for _, call := range o.Calls {
			for _, callee := range d.Pre.Callees(call) {
				d.callSites[callee.ID]++
			}
		}
	}
	for _, functions := range d.Pre.Cycles {
		size := 0
		for _, f := range functions {
			size += d.ByFunction[f.ID].Size
		}
		if size <= tuning.SmallCycle {
			d.summaries.AddComponent(functions)
		}
	}
	d.walker.LoadStatics()
	d.initial = d.State.Table
	for _, v := range d.Program.Variables {
		if v.Storage != syntax.Static || len(v.Candidates) > 0 || v.Defined && objects.IsConst(v.Type) {
			continue
		}
		o := d.Names.Variable(v)
		if d.Pre.Effects.EverWritten(o) || !v.Defined {
			d.Memory().Create(o, d.Inherited)
		}
		if !v.Defined || d.Space.Size(o) < d.Word || len(d.RunAutomatically) > 0 || v.ThreadLocal {
			dataflow.Memory{Domain: d.Sets, Table: &d.initial, Footprint: &d.Untracked}.Create(o, d.Inherited)
		}
	}
	d.base = d.State.Table
	d.SetBase(d.base)
}

func (d *Driver) wake(r *root) {
	if !r.waiting {
		r.waiting = true
		d.waiting = append(d.waiting, r)
	}
}

func (d *Driver) walkWaiting() {
	for ; len(d.waiting) > 0 && !d.Budget.MustStop(); d.waiting = d.waiting[1:] {
		if next := d.waiting[0]; next.waiting {
			d.walkRoot(next)
		}
	}
}

func (d *Driver) walkRoot(r *root) {
	f := r.function
	r.walked, r.waiting = true, false
	table, args := d.base, slices.Repeat([]dataflow.Set{d.Inherited}, len(f.Params)+1)
	if slices.Contains(d.Program.Mains, f) && d.callSites[f.ID] == 0 && d.mainsRun {
		table = d.initial
	}
	for i, v := range f.Params {
		if !v.Type.IsAggregate() {
			args[i] = d.Pre.As(v.Type, d.Pre.Effects.Passed(f, i))
		}
		if real := d.NotNull(args[i]); v.Type.IsPointer() && !r.nullable[i] && real != dataflow.Empty {
			args[i] = real
		}
	}
	outer := d.current
	d.current = r
	result, returns := d.summaries.WalkRoot(f, table, args)
	d.current = outer

	returnsNull := returns && (!f.Type.Elem.IsPointer() || d.mayPassNull(result))
	if returns && !r.returns || returnsNull && !r.returnsNull {
		r.returns, r.returnsNull = true, r.returnsNull || returnsNull
		for _, caller := range r.callers {
			d.summaries.RootsChanged()
			d.wake(caller)
		}
	}
}

func (d *Driver) mayPassNull(value dataflow.Set) bool {
	return value == dataflow.Empty || d.OnlyNull(value) != dataflow.Empty || d.Sets.Has(value, dataflow.Number) || d.IsInherited(value)
}

// runsInRealCode is false under a root that nothing calls, whose synthetic arguments must not widen the facts of other code.
func (d *Driver) runsInRealCode() bool {
	return d.current != nil && (d.Pre.Reached(d.current.function) || d.LacksCode)
}

// CallRoot notes a call of f that is not followed, and returns what is known so far
// of its result. The current root is walked again if that changes.
func (d *Driver) CallRoot(f *syntax.Function, args []dataflow.Set) (returns, returnsNull bool) {
	r := d.roots[f.ID]
	for i, v := range f.Params {
		if !r.nullable[i] && v.Type.IsPointer() && (i >= len(args) || d.mayPassNull(args[i])) && (d.runsInRealCode() || !d.Pre.Reached(f)) {
			r.nullable[i] = true
			d.wake(r)
		}
	}
	switch {
	case d.Pre.Reached(f) && !d.runsInRealCode() && !r.walked:
		return true, true
	case !r.walked && d.summaries.InRecursion():
		d.wake(r)
		return true, true
	case !r.walked:
		d.walkRoot(r)
	}
	if d.current != nil && (!r.returns || !r.returnsNull) && (len(r.callers) == 0 || r.callers[len(r.callers)-1] != d.current) {
		r.callers = append(r.callers, d.current)
	}
	return r.returns, r.returnsNull
}
