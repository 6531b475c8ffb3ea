package entry

import (
	"slices"
	"strings"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// RunLibrary analyses entry points that a caller may call in any order, and
// the functions that they hand to it.
func (c *Caller) RunLibrary(entries []*syntax.Function) {
	c.Env.IsLibrary = true
	c.walker.LoadStatics()
	c.runInAnyOrder(c.Sections.IsConstructor)
	for _, v := range c.Program.Variables {
		if v.Exported && v.Defined {
			c.leaveToCaller(v)
		}
	}
	between := c.afterEntry(dataflow.Empty)
	for again := true; again && !c.Budget.MustStop(); {
		again = false
		for i := 0; i < len(entries); i++ {
			c.State = between
			if result := c.enterFromOutside(entries[i]); c.State.Live {
				var grew bool
				between, grew = c.Widen(between, c.afterEntry(result))
				again = again || grew
			}
			c.State = between
			entries = c.withCallbacks(entries)
		}
	}
	c.Exit()
}

func (c *Caller) withCallbacks(entries []*syntax.Function) []*syntax.Function {
	functions, _ := c.FunctionsIn(c.GivenObjects())
	for _, f := range functions {
		if f.Body != nil && !slices.Contains(entries, f) {
			entries = append(entries, f)
		}
	}
	return entries
}

// RunUnreached enters each function that isReached refuses, callers first. Any
// global may hold what earlier calls left in it. With exportsCalled, files that
// we were not given may call any function that is not static.
func (c *Caller) RunUnreached(isReached func(*syntax.Function) bool, exportsCalled bool) {
	if !c.Env.IsLibrary {
		c.Env.IsLibrary = true
		c.summaries.Clear()
	}
	c.Main, c.State = nil, machine.State{Live: true}
	c.walker.LoadStatics()
	called := make([]bool, len(c.Program.Functions))
	var functions []*syntax.Function
	for _, f := range c.Program.Functions {
		if f.Body != nil && !isReached(f) && f.Span.InProject() {
			functions = append(functions, f)
			for _, call := range c.ByFunction[f.ID].Calls {
				if callee := call.Callee(); callee != nil && callee != f {
					called[callee.ID] = true
				}
			}
		}
	}
	for _, v := range c.Program.Variables {
		if v.Storage == syntax.Static && v.Defined {
			c.leaveToCaller(v)
		}
	}
	start := c.afterEntry(dataflow.Empty)
	for _, onlyRoots := range []bool{true, false} {
		for _, f := range functions {
			isRoot := !called[f.ID] || !f.Static && exportsCalled
			if onlyRoots && isRoot || !onlyRoots && !c.log.Visited[f.ID] {
				c.State = start
				c.enterFromOutside(f)
			}
		}
	}
}

// leaveToCaller lets the pointers of a global point to external objects.
func (c *Caller) leaveToCaller(v *syntax.Variable) {
	if o := c.Names.Variable(v); c.IsWritable(o) && c.State.Live {
		for _, s := range c.Layouts.PointersOf(v.Type) {
			c.Memory().Assign(c.externalAt(v, s), false, dataflow.Source{Object: o, Region: s.Region})
		}
	}
}

// externalAt is what the caller puts in one slot of a parameter or a global.
func (c *Caller) externalAt(v *syntax.Variable, s layout.Slot) dataflow.Set {
	o := c.Names.External(v, signatures.Place{Offset: s.Region.First})
	if s.Region.Stride != 0 || s.Region.Size > c.Word {
		o = c.Space.Aged(o, signatures.Older)
	}
	value := c.Sets.Union(c.AddressOf(o), dataflow.Null)
	if !s.IsPointer() {
		return c.Sets.Union(value, dataflow.Number)
	}
	return value
}

func (c *Caller) enterFromOutside(f *syntax.Function) dataflow.Set {
	args := make([]dataflow.Set, len(f.Params), len(f.Params)+1)
	for i, v := range f.Params {
		if args[i] = dataflow.Number; v.Type.IsPointer() || v.Type.IsAggregate() {
			args[i] = c.BySlot(v.Type, func(s layout.Slot) dataflow.Set { return c.externalAt(v, s) })
		}
	}
	returned := c.MergeOutcomes(c.summaries.Call(f, nil, c.walker.Parameters(f, append(args, dataflow.Unknown)), false)...)
	c.State = returned.State
	return returned.Value
}

// afterEntry returns the state that the next entry starts from. The caller now
// knows the result and may write whatever it knows, and every object has grown older.
func (c *Caller) afterEntry(result dataflow.Set) machine.State {
	if !c.State.Live {
		return machine.State{}
	}
	m := c.Memory()
	roots := c.UnionOf([]dataflow.Set{result, c.GivenObjects(), c.Escaped(), c.Env.Exported})
	c.AddTo(machine.AllOf(c.Env.Given), m.Reachable(roots, c.CanEscape))
	for _, l := range c.Sets.Memory(c.GivenObjects()) {
		if o := c.Space.Object(l); c.IsWritable(o) && !c.Sets.Mentions(c.Env.Exported, o) {
			m.Assign(dataflow.Unknown, false, machine.AllOf(o))
		}
	}
	c.dropCallersMemory()
	for _, o := range c.State.Table.Objects() {
		if c.Space.Kind(o) == signatures.Heap && c.IsOne(o) {
			c.Demote(o, nil)
		}
		m.Cells(o, func(_ signatures.Region, targets dataflow.Set) { c.ageExternals(targets) })
	}
	return machine.State{Live: true, Table: c.State.Table}
}

func (c *Caller) ageExternals(targets dataflow.Set) {
	for _, l := range c.Sets.Memory(targets) {
		o := c.Space.Object(l)
		if c.Space.Kind(o) == signatures.External && c.IsOne(o) && c.Names.RootOf(o).Storage != syntax.Static {
			c.Sets.Rename(&c.State.Table, o, c.Space.Aged(o, signatures.Older), false)
		}
	}
}

// dropCallersMemory removes the heap objects that only the caller can reach.
// When it hands one back, that is an external object.
func (c *Caller) dropCallersMemory() {
	m := c.Memory()
	var statics []signatures.Location
	for _, o := range c.State.Table.Objects() {
		switch name := c.Space.Signature(o).Identifier; {
		case c.Space.Kind(o) == signatures.External, c.Space.Kind(o) == signatures.Hidden && strings.HasPrefix(name, machine.OutsidePrefix):
			m.Remove(o)
		case c.Space.Kind(o) != signatures.Heap && o != c.Env.Given && o != c.Env.Escaped:
			statics = append(statics, c.Space.Start(o))
		}
	}
	kept := m.Reachable(c.Sets.Of(statics), func(signatures.Object) bool { return true })
	isKept := func(l signatures.Location) bool {
		o := c.Space.Object(l)
		return c.Space.Kind(o) == signatures.Function || c.Sets.Mentions(kept, o)
	}
	for _, o := range c.State.Table.Objects() {
		if o == c.Env.Given || o == c.Env.Escaped {
			m.Create(o, c.Sets.Filter(c.HeldBy(o), isKept))
		} else if !isKept(c.Space.Start(o)) {
			m.Remove(o)
		}
	}
}
