package record

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

type updateKey struct {
	Site     *syntax.Expr
	Location signatures.Location
}

type updateSeen struct {
	Stmt     *syntax.Stmt
	Function *syntax.Function
	Value    dataflow.Set
	Changed  bool
}

// NoteUpdates records what the variables hold that a store of type t at p may have changed.
func (log *Log) NoteUpdates(site *syntax.Expr, p layout.Place, t *syntax.Type) {
	for _, l := range log.fewTargets(p.Pointer) {
		if o := log.Space.Object(l); log.Space.Kind(o) == signatures.Variable && log.Space.Age(o) != signatures.Dead {
			for _, s := range log.fewPointers(t) {
				log.noteUpdate(site, l, p, s).Changed = true
			}
		}
	}
}

// NoteOutParameters records the pointers that a call was given the address of,
// in the variables that its reader can see.
func (log *Log) NoteOutParameters(call *syntax.Expr, args []dataflow.Set, before dataflow.Table) {
	for i, arg := range call.Args {
		t := arg.WithoutCasts().Type
		if !t.IsPointer() || len(log.fewPointers(t.Elem)) == 0 {
			continue
		}
		for _, l := range log.fewTargets(args[i]) {
			if v := log.Names.VariableOf(log.Space.Object(l)); v != nil && (v.Function == nil || v.Function == log.Frame.Function) && log.IsOne(log.Space.Object(l)) {
				log.noteChanges(call, l, t.Elem, before)
			}
		}
	}
}

func (log *Log) noteChanges(call *syntax.Expr, l signatures.Location, t *syntax.Type, before dataflow.Table) {
	earlier := dataflow.Memory{Domain: log.Sets, Table: &before, Footprint: &log.Frame.Footprint}
	for _, s := range log.fewPointers(t) {
		source := log.SourceAt(l, layout.Place{}, s.Region)
		seen := log.noteUpdate(call, l, layout.Place{}, s)
		seen.Changed = seen.Changed || earlier.Dereference(source) != log.Memory().Dereference(source)
	}
}

func (log *Log) fewTargets(pointer dataflow.Set) []signatures.Location {
	if targets := log.Sets.Memory(pointer); !log.Quiet && len(targets) <= tuning.MaxUpdates {
		return targets
	}
	return nil
}

func (log *Log) fewPointers(t *syntax.Type) []layout.Slot {
	if pointers := log.Layouts.PointersOf(t); len(pointers) <= tuning.MaxUpdates {
		return pointers
	}
	return nil
}

func (log *Log) noteUpdate(site *syntax.Expr, l signatures.Location, p layout.Place, s layout.Slot) *updateSeen {
	at := log.Space.Place(l).Member(p.Offset + s.Region.First)
	seen := log.Updates.At(updateKey{site, log.Space.At(log.Space.Object(l), at)})
	seen.Stmt, seen.Function = log.Frame.Stmt, log.Frame.Function
	seen.Value = log.Sets.Union(seen.Value, log.AsType(log.ReadAt(l, p, s), s, false))
	return seen
}
