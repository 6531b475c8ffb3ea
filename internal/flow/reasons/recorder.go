// Package reasons records the stores, calls and returns of a walk, and follows a
// target back through them to say how it got into a pointer.
package reasons

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/history"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Recorder adds events to the history of the current state. Unless it is on, it does nothing.
type Recorder struct {
	*machine.Machine
	isOn    bool
	sources []history.Source // of the values being computed
	frame   Frame
}

// A Frame is what a Recorder keeps of one walk of a function.
type Frame struct {
	entry           *history.Event // the call
	firstSource     int
	argumentSources int // the first source of the current call
}

// New returns a recorder for the walk that drives m.
func New(m *machine.Machine, isOn bool) *Recorder { return &Recorder{Machine: m, isOn: isOn} }

func (r *Recorder) isRecording() bool { return r.isOn && r.State.Live }

// EnterFunction starts the history of a function's walk, and returns the caller's frame for LeaveFunction.
func (r *Recorder) EnterFunction(call *history.Event) Frame {
	caller := r.frame
	if r.frame = (Frame{entry: call, firstSource: len(r.sources)}); r.isOn {
		r.State.History = &history.Event{Kind: history.Entered}
	}
	return caller
}

// LeaveFunction goes back to the caller's frame.
func (r *Recorder) LeaveFunction(caller Frame) { r.frame = caller }

// Mark stands for this point of an evaluation. The loads after it are the sources of a value.
func (r *Recorder) Mark() int { return len(r.sources) }

// Drop forgets the loads since a mark.
func (r *Recorder) Drop(mark int) { r.sources = r.sources[:mark] }

// EndStatement forgets the loads of a statement.
func (r *Recorder) EndStatement() { r.Drop(r.frame.firstSource) }

// Arguments says that the loads since a mark gave the arguments of the next call.
func (r *Recorder) Arguments(mark int) { r.frame.argumentSources = mark }

// A Value is where the search for the reasons of one value starts.
type Value struct {
	sources []history.Source
	entry   *history.Event
}

// Take is Drop that returns the value which the loads gave.
func (r *Recorder) Take(mark int) Value {
	value := Value{slices.Clone(r.sources[mark:]), r.frame.entry}
	r.Drop(mark)
	return value
}

func (r *Recorder) add(e history.Event, firstSource int) {
	e.Previous, e.Sources = r.State.History, slices.Clone(r.sources[firstSource:])
	r.State.History = &e
}

// Load makes a load the only source since mark: the loads that found its address passed on no value.
func (r *Recorder) Load(mark int, e *syntax.Expr, p layout.Place, value dataflow.Set) {
	if r.isRecording() {
		r.sources = append(r.sources[:mark], history.Source{Read: layout.Access{Place: p, Size: layout.SizeOf(e.Type)}, Expr: e, Value: value, At: r.State.History})
	}
}

// Assignment records the store of the assignment e, whose value came from the loads since firstSource.
func (r *Recorder) Assignment(e *syntax.Expr, p layout.Place, value dataflow.Set, firstSource int) {
	if r.isRecording() {
		r.store(history.Event{Span: e.Span, Message: "assigned to " + e.X.Source(), Written: layout.Access{Place: p, Size: layout.SizeOf(e.X.Type)}, Value: value}, firstSource)
		r.Load(firstSource, e.X, p, value)
	}
}

// Declaration records the first value of v.
func (r *Recorder) Declaration(v *syntax.Variable, value dataflow.Set, firstSource int) {
	if !r.isRecording() {
		return
	}
	name := cmp.Or(v.Name, "a compound literal")
	e := history.Event{Span: v.Span, Message: "assigned to " + name, Written: layout.Access{Place: r.PlaceOf(v), Size: layout.SizeOf(v.Type)}, Value: value}
	switch {
	case v.Init == nil && v.Storage == syntax.Static:
		e.Message = name + " starts as zero"
	case v.Init == nil:
		e.Message = name + " is declared without a value"
	case v.Init.Kind == syntax.InitList:
		e.Items = v.Init.Inits
	}
	r.store(e, firstSource)
	r.sources = r.sources[:firstSource]
}

// Allocation records what a new block holds.
func (r *Recorder) Allocation(site *syntax.Expr, block dataflow.Set) {
	if r.isRecording() {
		p := layout.Place{Pointer: block}
		r.add(history.Event{Kind: history.Stored, Span: site.Span, Message: "the contents of a new block", Written: layout.AccessTo(p, layout.EverySlot), Value: r.Read(p, layout.EverySlot)}, len(r.sources))
	}
}

func (r *Recorder) store(e history.Event, firstSource int) {
	e.Kind, e.Certain = history.Stored, e.Written.Register != nil || r.IsCertain(e.Written.Place)
	r.add(e, firstSource)
}

// LibraryLoad records a load by a library function.
func (r *Recorder) LibraryLoad(p layout.Place, part layout.Slot, value dataflow.Set) {
	if r.isRecording() {
		r.sources = append(r.sources, history.Source{Read: layout.AccessTo(p, part), Value: value, At: r.State.History})
	}
}

// LibraryStore records a store by the library function f.
func (r *Recorder) LibraryStore(site *syntax.Expr, f *syntax.Function, p layout.Place, part layout.Slot, value dataflow.Set) {
	if r.isRecording() && site != nil {
		r.add(history.Event{Kind: history.Stored, Span: site.Span, Message: "stored by " + f.Name, Written: layout.AccessTo(p, part), Value: value}, r.frame.argumentSources)
	}
}

// Parameter records that v, parameter i, got its argument.
func (r *Recorder) Parameter(i int, v *syntax.Variable, value dataflow.Set) {
	if r.isRecording() {
		r.add(history.Event{Kind: history.Bound, Span: v.Span, Message: "passed as " + v.Name + " of " + v.Function.Name, Parameter: i,
			Written: layout.Access{Place: r.PlaceOf(v), Size: layout.SizeOf(v.Type)}, Certain: true, Value: value}, len(r.sources))
	}
}

// Return records the value of a return statement.
func (r *Recorder) Return(s *syntax.Stmt, value dataflow.Set, firstSource int) {
	if r.isRecording() {
		r.add(history.Event{Kind: history.Returned, Span: s.Span, Message: "returned by " + r.Frame.Function.Name, Value: value}, firstSource)
	}
}

// CallEvent returns the event of a call that starts now, for EnterFunction and Call.
func (r *Recorder) CallEvent(site *syntax.Expr) *history.Event {
	if !r.isRecording() {
		return nil
	}
	call := &history.Event{Kind: history.Called, Previous: r.State.History, Site: site, Outer: r.frame.entry}
	if site != nil {
		call.Span, call.Sources = site.Span, slices.Clone(r.sources[min(r.frame.argumentSources, len(r.sources)):])
	}
	return call
}

// Call records that a call has ended.
func (r *Recorder) Call(call, calleesLast *history.Event) {
	if call != nil {
		finished := *call
		finished.Other = calleesLast
		r.State.History = &finished
	}
}

// Result leaves the arguments as the sources of a library function's result.
func (r *Recorder) Result(call *syntax.Expr, result dataflow.Set, firstSource int) {
	if r.isRecording() && r.ModelOf(call) == nil {
		r.sources = append(r.sources[:firstSource], history.Source{IsResult: true, Expr: call, Value: result, At: r.State.History})
	}
}
