// Package libcall applies the models of package libc to the state of a walk.
package libcall

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/hazard"
	"github.com/ptsannotate/ptsannotate/internal/flow/interval"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/reasons"
	"github.com/ptsannotate/ptsannotate/internal/flow/record"
	"github.com/ptsannotate/ptsannotate/internal/flow/staged"
	"github.com/ptsannotate/ptsannotate/internal/flow/unknown"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Library applies the models of library functions in one walk.
type Library struct {
	*machine.Machine
	walker  Walker
	log     *record.Log
	reasons *reasons.Recorder
	hazards *hazard.Detector
	unknown *unknown.Code
	roots   *staged.Worker
}

// A Walker runs the program's own code.
type Walker interface {
	// Invoke runs a function. The site is nil if no expression calls it. It may change args.
	Invoke(f *syntax.Function, site *syntax.Expr, args []dataflow.Set) dataflow.Set
	// LongJump notes that control may go from the current state to a setjmp.
	LongJump()
	// Landing is the state in which a setjmp of the current function returns again.
	Landing() machine.State
	// Exit runs what runs as the program ends.
	Exit()
}

// New returns the library of the walk that keeps a log.
func New(walker Walker, log *record.Log, recorder *reasons.Recorder, hazards *hazard.Detector, code *unknown.Code, roots *staged.Worker) *Library {
	return &Library{log.Machine, walker, log, recorder, hazards, code, roots}
}

// Call applies the model of f to the current state. With
// bySign, success and failure are kept apart if only success stores a pointer.
func (lib *Library) Call(model *libc.Model, f *syntax.Function, site *syntax.Expr, args []dataflow.Set, bySign bool) []machine.Outcome {
	run := func(succeeds bool, numbers interval.Interval) machine.Outcome {
		c := &call{Library: lib, model: model, function: f, site: site, args: slices.Clone(args), succeeds: succeeds}
		o := lib.Outcome(c.run())
		o.Numbers = numbers
		return o
	}
	success, failure, ok := resultsOf(model)
	if !bySign || !ok {
		return lib.AddOutcome(nil, run(false, interval.Any))
	}
	start := lib.State
	outcomes := lib.AddOutcome(nil, run(true, success))
	lib.State = start
	return lib.AddOutcome(outcomes, run(false, failure))
}

// resultsOf returns what a function returns as it succeeds and as it fails, if its one store depends on which.
func resultsOf(model *libc.Model) (success, failure interval.Interval, ok bool) {
	if model.OutParameter() == 0 || len(model.Updates)+len(model.Keeps) > 0 {
		return success, failure, false
	}
	success, failure = interval.Any, interval.Any
	switch model.Fails {
	case libc.WithNonZero:
		success, failure.NotZero = interval.Exactly(0), true
	case libc.WithNegative:
		success.Low, failure.High = 0, -1
	default:
		return success, failure, false
	}
	return success, failure, true
}

// A call is one call of a library function.
type call struct {
	*Library
	model    *libc.Model
	function *syntax.Function
	site     *syntax.Expr // nil when the library or a cleanup attribute makes the call
	args     []dataflow.Set
	fresh    dataflow.Set // the object that the call allocates
	succeeds bool         // so the store that is made on success is sure
	effects  libc.Call[dataflow.Set]
}

func (c *call) run() dataflow.Set {
	m := c.model
	c.effects = libc.Call[dataflow.Set]{Memory: libraryMemory{c}, Program: c.Libc, Model: m, Callee: c.function, Site: c.site, Count: len(c.args)}
	c.hazards.CheckLibraryCall(m, c.site, c.args)
	c.noteUnknownResult(m, c.site)
	if c.CallsSetjmp && m.Control <= libc.Exits && (c.HasThreads() || c.Staged && c.StartsThreads) {
		c.walker.LongJump() // out of a signal handler, or as the thread is cancelled
	}
	c.makeFresh()
	result := c.effects.Apply()
	if m.Frees != 0 {
		c.Free(c.arg(m.Frees), true)
	}
	if callbacks := c.effects.Callbacks(); len(callbacks) > 0 {
		held := c.Hold(result)
		if c.Staged && !c.followsCallbacks(callbacks) {
			c.roots.OpaqueCall(nil, c.site, nil)
		} else {
			c.callBack(callbacks)
		}
		result = c.Release(held)
	}
	c.control()
	return result
}

func (c *call) arg(a libc.Arg) dataflow.Set {
	if i := a.Index(); i >= 0 && i < len(c.args) {
		return c.Sets.Flatten(c.args[i])
	}
	return dataflow.Empty
}

// constant returns the value of an argument, or -1.
func (c *call) constant(a libc.Arg) int64 {
	if value, known := a.Constant(c.site); known {
		return value
	}
	return -1
}

func (c *call) control() {
	if c.model.Unwinds || c.model.Control == libc.LongJump {
		c.walker.LongJump()
	}
	if c.model.Control == libc.SetJump {
		c.State = c.Merge(c.State, c.walker.Landing())
	}
	if c.model.MayExit(c.site) {
		returned := c.State
		c.walker.Exit()
		c.State = returned
	}
	if c.model.Ends(c.site) {
		c.EndPath()
	}
}

// makeFresh allocates first, since that renames objects that arguments point to.
func (c *call) makeFresh() {
	switch source := c.model.Allocation(c.site); {
	case source == libc.Nothing:
		return
	case c.site == nil:
		c.fresh = dataflow.UnknownNotNull
		return
	case source == libc.FreshStack:
		c.fresh = c.Allocate(c.Names.Stack(c.site), dataflow.Uninitialized, c.args)
	case source == libc.FreshZero:
		c.fresh = c.Allocate(c.Names.Heap(c.site), dataflow.Null, c.args)
	default:
		c.fresh = c.Allocate(c.Names.Heap(c.site), dataflow.Uninitialized, c.args)
	}
	c.reasons.Allocation(c.site, c.fresh)
	if c.model.Resizes != 0 {
		c.resize(c.Names.Heap(c.site), c.arg(c.model.Resizes))
	}
}

// resize gives the new block the contents of the old, which stays if the call fails.
func (c *call) resize(block signatures.Object, old dataflow.Set) {
	m := c.Memory()
	for _, l := range c.Sets.Memory(old) {
		if o := c.Space.Object(l); c.Space.Kind(o) == signatures.Heap && c.Space.Place(l) == (signatures.Place{}) && (!c.Staged || c.Follows(o)) {
			m.Absorb(block, o)
		} else {
			m.Assign(c.ReadAt(l, layout.Place{}, layout.EverySlot), false, machine.AllOf(block))
		}
	}
	if c.IsUnknown(old) {
		m.Assign(c.Read(layout.Place{Pointer: dataflow.Unknown}, c.PointerSlot()), false, machine.AllOf(block))
	}
	m.SetLife(block, dataflow.Live)
	c.Free(old, false)
}

// put is a store that the library makes.
func (c *call) put(pointer dataflow.Set, part layout.Slot, value dataflow.Set, always bool) {
	p := layout.Place{Pointer: pointer}
	c.ForgetMemory(layout.AccessTo(p, part), value)
	c.Write(p, part, value, always)
	c.reasons.LibraryStore(c.site, c.function, p, part, value)
}

// noteUnknownResult tells where a pointer such as dlsym's enters. All that is passed to a call through it escapes.
func (c *call) noteUnknownResult(model *libc.Model, site *syntax.Expr) {
	if site != nil && site.Callee() != nil && site.Type.IsPointer() && len(model.Result) == 1 && model.Result[0].Source == libc.Anything {
		c.log.NoteLoss(site, "what "+site.Callee().Name+" returns is unknown, as is any code that is called through it")
	}
}
