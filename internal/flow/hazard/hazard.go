// Package hazard finds the defects that a walk cannot rule out, and how sure each is.
package hazard

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Detector collects the hazards of one walk.
type Detector struct {
	*machine.Machine
	found    ordered.Map[candidateID, finding]
	harmless []bool // by expression: some visit found a target that is fine
	leaks    map[signatures.Object][]leak

	certain map[candidateID]bool   // at the current frame's last visit to each site
	callers []map[candidateID]bool // the same for the frames below
}

// New returns a detector for the walk that drives m.
func New(m *machine.Machine) *Detector {
	return &Detector{Machine: m, harmless: make([]bool, m.Program.ExprCount)}
}

// EnterFunction starts a frame, which LeaveFunction ends.
func (d *Detector) EnterFunction() { d.callers, d.certain = append(d.callers, d.certain), nil }

type candidate struct {
	kind     facts.HazardKind
	pointer  *syntax.Expr
	function *syntax.Function
}

// A candidateID is a candidate's pointer and kind, as a key that hashes fast.
type candidateID uint64

func (s candidate) id() candidateID {
	return candidateID(s.pointer.ID)<<8 | candidateID(slices.Index(hazardKinds, s.kind))
}

var hazardKinds = []facts.HazardKind{facts.NullDeref, facts.UninitPointer, facts.DanglingUse, facts.UseAfterFree, facts.DoubleFree, facts.InvalidFree, facts.DanglingReturn, facts.DanglingEscape}

type finding struct {
	candidate
	target      signatures.Location
	inOneWalk   bool // certain at the end of some walk
	everDoubted bool
}

// A leak is a store of a local's address into memory.
type leak struct {
	value    *syntax.Expr
	function *syntax.Function
	into     dataflow.Set
}

// note notes one visit to a hazard. It is certain if every target is at fault.
func (d *Detector) note(s candidate, target signatures.Location, certain bool) {
	id := s.id()
	seen := d.found.At(id)
	if seen.target == signatures.NullLocation {
		seen.candidate, seen.target = s, target
	}
	seen.everDoubted = seen.everDoubted || !certain
	if certain && !d.Frame.Recursive && !d.Frame.Partial {
		ordered.Put(&d.certain, id, true)
	} else {
		delete(d.certain, id)
	}
}

// LeaveFunction trusts only a function's last visit to each site, and no walk
// of a recursive function, since those are not at a fixed point yet.
func (d *Detector) LeaveFunction() {
	for id := range d.certain {
		if !d.Budget.MustStop() {
			d.found.At(id).inOneWalk = true
		}
	}
	last := len(d.callers) - 1
	d.certain, d.callers = d.callers[last], d.callers[:last]
}

// A tally counts the targets that are at fault for one kind of hazard.
type tally struct {
	kind          facts.HazardKind
	target        signatures.Location
	sure, perhaps int
}

func (v *tally) add(l signatures.Location, sure bool) {
	if v.target = l; sure {
		v.sure++
	} else {
		v.perhaps++
	}
}

// noteAll notes the tallies of a pointer that has count targets that matter.
func (d *Detector) noteAll(e *syntax.Expr, count int, tallies ...tally) {
	for _, v := range tallies {
		s := candidate{v.kind, e, d.Frame.Function}
		if v.sure+v.perhaps > 0 {
			d.note(s, v.target, v.sure == count)
		} else if len(d.certain) > 0 && d.certain[s.id()] {
			d.note(s, v.target, false)
		}
	}
	if !slices.ContainsFunc(tallies, func(v tally) bool { return v.sure > 0 }) && int(e.ID) < len(d.harmless) {
		d.harmless[e.ID] = true
	}
}

// CheckUse looks for what can be wrong with following the pointer e.
func (d *Detector) CheckUse(e *syntax.Expr, value dataflow.Set, needed bool) {
	if value == dataflow.Empty {
		return
	}
	null, unset := tally{kind: facts.NullDeref}, tally{kind: facts.UninitPointer}
	dangling, freed := tally{kind: facts.DanglingUse}, tally{kind: facts.UseAfterFree}
	count := len(d.Sets.Locations(value))
	if d.Sets.Has(value, dataflow.Null) {
		if needed {
			null.add(signatures.NullLocation, count == 1)
		}
		count = max(count-1, 1)
	}
	if d.Sets.Has(value, dataflow.Uninitialized) && !d.IsFollowOn(value) {
		unset.add(signatures.NullLocation, true)
	}
	if d.Sets.HasTransient(value) && !d.IsWide(value) {
		for _, l := range d.Sets.Memory(value) {
			o := d.Space.Object(l)
			if !d.Space.IsTransient(o) {
				continue
			}
			if life := d.LifeOf(o); life&dataflow.Freed != 0 {
				freed.add(l, life == dataflow.Freed)
			} else if d.Space.Age(o) == signatures.Dead {
				dangling.add(l, true)
			}
		}
	}
	d.noteAll(e, count, null, unset, dangling, freed)
}

// CheckLibraryCall checks the arguments that a model uses and that are no sites of their own.
func (d *Detector) CheckLibraryCall(model *libc.Model, site *syntax.Expr, args []dataflow.Set) {
	if site == nil || len(site.Args) != len(args) {
		return
	}
	for i, e := range site.Args {
		arg := libc.Arg(i + 1)
		switch use := model.UseOf(arg); {
		case !e.Type.IsPointer():
		case model.Deallocates(arg):
			d.checkFree(e, args[i])
		case use == libc.Optional, use == libc.Scanned, use == libc.Printed && e.Type.Elem.Size == 1,
			use == libc.Counted && !slices.Contains(model.Required(site), arg):
			d.CheckUse(e, args[i], false)
		}
	}
}

func (d *Detector) checkFree(e *syntax.Expr, value dataflow.Set) {
	value = d.NotNull(value)
	twice, invalid, unset := tally{kind: facts.DoubleFree}, tally{kind: facts.InvalidFree}, tally{kind: facts.UninitPointer}
	if d.Sets.Has(value, dataflow.Uninitialized) && !d.IsFollowOn(value) {
		unset.add(signatures.NullLocation, true)
	}
	for _, l := range d.Sets.Memory(value) {
		o, at := d.Space.Object(l), d.Space.Place(l)
		switch kind, life := d.Space.Kind(o), d.LifeOf(o); {
		case kind == signatures.External || kind == signatures.Library:
		case kind != signatures.Heap || at.Offset != 0:
			invalid.add(l, true)
		case life&dataflow.Freed != 0:
			twice.add(l, life == dataflow.Freed)
		case !at.IsExact():
			invalid.add(l, false)
		}
	}
	if value != dataflow.Empty {
		d.noteAll(e, len(d.Sets.Locations(value)), twice, invalid, unset)
	}
}

// isOwnLocal reports whether o dies with the current frame.
func (d *Detector) isOwnLocal(o signatures.Object) bool {
	if v := d.Names.VariableOf(o); v != nil {
		return v.Storage != syntax.Static && v.Function == d.Frame.Function && d.Space.Age(o) != signatures.Older
	}
	return d.Space.Kind(o) == signatures.Stack && slices.Contains(d.Frame.Allocas, d.Names.SiteOf(o))
}

// CheckReturn looks for a local's address in a returned value, or in the new objects that it leads to.
func (d *Detector) CheckReturn(e *syntax.Expr, value dataflow.Set) {
	if !d.State.Live || !e.Type.IsPointer() && !e.Type.IsAggregate() || d.IsWide(value) {
		return
	}
	dangling, targets := tally{kind: facts.DanglingReturn}, d.Sets.Memory(value)
	for _, l := range targets {
		if d.isOwnLocal(d.Space.Object(l)) {
			dangling.add(l, d.Space.Age(d.Space.Object(l)) != signatures.AnyAge)
		}
	}
	count := len(targets)
	if dangling.sure > 0 && e.Type.IsAggregate() {
		count = dangling.sure
	}
	if dangling.sure == 0 && len(d.Frame.InMemory) > 0 && d.Sets.HasTransient(value) {
		m := dataflow.Memory{Domain: d.Sets, Table: &d.State.Table, Footprint: &dataflow.Footprint{}}
		isNew := func(o signatures.Object) bool { return !d.Frame.Input.Exists(o) && d.Space.IsTransient(o) }
		for _, l := range d.Sets.Memory(m.Reachable(value, isNew)) {
			if d.isOwnLocal(d.Space.Object(l)) {
				dangling.add(l, false)
			}
		}
	}
	d.noteAll(e, count, dangling)
}

// NoteLeak remembers the stores of locals' addresses, for the report if one outlives its frame.
func (d *Detector) NoteLeak(e *syntax.Expr, p layout.Place, value dataflow.Set) {
	if d.IsWide(value) || e.Y == nil {
		return
	}
	for _, l := range d.Sets.Memory(value) {
		o := d.Space.Object(l)
		if v := d.Names.VariableOf(o); (v == nil || v.Storage == syntax.Static) && d.Space.Kind(o) != signatures.Stack {
			continue
		}
		leaks := d.leaks[o]
		if i := slices.IndexFunc(leaks, func(known leak) bool { return known.value == e.Y }); i >= 0 {
			leaks[i].into = d.Sets.Union(leaks[i].into, p.Pointer)
		} else {
			ordered.Put(&d.leaks, o, append(leaks, leak{e.Y, d.Frame.Function, p.Pointer}))
		}
	}
}

// CheckEscape looks for memory that still points to the local o as its frame ends.
func (d *Detector) CheckEscape(o signatures.Object) {
	if len(d.leaks[o]) == 0 || d.Frame.Function == d.Main {
		return
	}
	holders := slices.DeleteFunc(d.Sets.Holders(d.State.Table, o), func(holder signatures.Object) bool {
		return d.isOwnLocal(holder) || holder == d.Env.Escaped || d.LifeOf(holder) == dataflow.Freed
	})
	for _, l := range d.leaks[o] {
		isInto := func(holder signatures.Object) bool {
			return d.Sets.Mentions(l.into, holder) || holder == d.Env.Outside && d.IsForeign(l.into)
		}
		if slices.ContainsFunc(holders, isInto) {
			d.note(candidate{facts.DanglingEscape, l.value, l.function}, d.Space.Start(o), false)
		}
	}
}
