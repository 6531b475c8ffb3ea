package summary

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// A frame is one walk of a function's body, as a member of the call stack.
type frame struct {
	*procedure
	caller     *frame
	context    *cycleContext // set in a recursive function
	calleeWork int64
}

// analyse walks the body of p, and summarises what it does to a table. The
// accesses of earlier walks that the summary must also serve are in seed.
func (sc *Cache) analyse(p *procedure, in input, seed *summary, context *cycleContext) *summary {
	callerFrame, callerState, temps := sc.Frame, sc.State, sc.Temps
	fr := &frame{procedure: p, caller: sc.frame, context: context}
	sc.frame, sc.Frame = fr, &machine.Frame{Outline: p.Outline, Input: in.table, Recursive: context != nil}
	sc.State, sc.Temps = machine.State{Live: true, Table: in.table}, machine.FirstTemporary
	if seed != nil {
		sc.Memory().Depend(seed.input)
	}
	start := sc.Budget.Work()
	p.active = fr
	sc.stage.count(fr, 1)
	returned, jumped := sc.walker.WalkBody(in.args, in.call)
	sc.stage.count(fr, -1)
	p.active = nil
	p.ownWork += sc.Budget.Work() - start - fr.calleeWork
	fr.caller.calleeWork += sc.Budget.Work() - start
	s := sc.summarise(in.args, returned, jumped)
	sc.frame, sc.Frame, sc.State, sc.Temps = fr.caller, callerFrame, callerState, temps
	return s
}

func (sc *Cache) summarise(args []dataflow.Set, returned []machine.Outcome, jumped machine.State) *summary {
	fr, merged := sc.Frame, sc.MergeOutcomes(returned...)
	if merged.State.Live && !jumped.Live {
		sc.collect(&merged.State.Table, merged.State.Aged)
	}
	for _, v := range fr.InMemory {
		fr.Footprint.Drop(sc.Names.Variable(v))
	}
	s := &summary{
		isOpaque: fr.IsOpaque, args: args, input: sc.Sets.Used(fr.Input, &fr.Footprint),
		returns: sc.outcomeOf(merged), jumps: sc.outcomeOf(machine.Outcome{State: jumped}),
	}
	if len(returned) > 1 {
		for _, o := range returned {
			s.bySign = append(s.bySign, sc.outcomeOf(o))
		}
	}
	return s
}

func (sc *Cache) outcomeOf(o machine.Outcome) outcome {
	final := o.State
	if !final.Live {
		return outcome{}
	}
	return outcome{
		live:     true,
		isOpaque: sc.Frame.IsOpaque,
		result:   final.Table.Register(machine.ResultRegister),
		numbers:  o.Numbers,
		checked:  o.Checked,
		writes:   sc.Sets.Written(final.Table, &sc.Frame.Footprint),
		aged:     final.Aged,
		history:  final.History,
	}
}

// collect removes from a function's final table the heap objects that it made
// and that its caller cannot reach.
func (sc *Cache) collect(final *dataflow.Table, aged []machine.Aging) {
	fr := sc.Frame
	m := dataflow.Memory{Domain: sc.Sets, Table: final, Footprint: &dataflow.Footprint{}}
	isMade := func(o signatures.Object) bool { return sc.Space.Kind(o) == signatures.Heap && !fr.Input.Exists(o) }
	var made, written []signatures.Object
	fr.Footprint.Each(func(o signatures.Object, isWritten bool) {
		if isWritten && isMade(o) {
			made = append(made, o)
		} else if isWritten {
			written = append(written, o)
		}
	})
	if len(made) == 0 {
		return
	}
	roots := []dataflow.Set{final.Register(machine.ResultRegister)}
	for _, o := range written {
		roots = append(roots, m.Dereference(dataflow.Source{Object: o, Region: signatures.Everything}))
	}
	// An object that is only read may point to one that has just grown older.
	for _, a := range aged {
		roots = append(roots, sc.AddressOf(sc.Space.Aged(a.Object, signatures.Older)))
	}
	reached := m.Reachable(sc.UnionOf(roots), isMade)
	for _, o := range made {
		if !sc.Sets.Mentions(reached, o) {
			m.Remove(o)
			fr.Footprint.Forget(o)
		}
	}
}
