package probe

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// snapshot notes the pointers in some variables, and in all that they lead to.
func (p *Probe) snapshot(variables []*syntax.Variable) {
	roots := dataflow.Empty
	for _, v := range variables {
		switch {
		case outline.IsRegister(v) && v.Type.IsPointer():
			roots = p.Sets.Union(roots, p.notePointer(p.Space.Start(p.Names.Variable(v)), p.LoadRegister(v)))
		case p.Staged && v.Type.IsPointer() && p.IsInherited(p.Read(p.PlaceOf(v), p.PointerSlot())):
			p.notePointer(p.Space.Start(p.Names.Variable(v)), p.Pre.As(v.Type, p.Pre.Holds(v)))
		case !outline.IsRegister(v) && !v.System:
			roots = p.Sets.Union(roots, p.AddressOf(p.Names.Variable(v)))
		}
	}
	for _, l := range p.Sets.Memory(p.Memory().Reachable(roots, p.State.Table.Exists)) {
		p.snapshotOf(p.Space.Object(l))
	}
}

func (p *Probe) snapshotOf(o signatures.Object) {
	note := func(r signatures.Region) {
		value := p.AsType(p.Memory().Dereference(dataflow.Source{Object: o, Region: r}), p.PointerSlot(), false)
		p.notePointer(p.Space.At(o, signatures.Place{Offset: r.First}), value)
	}
	if t := p.TypeOf(o); t != nil {
		for _, s := range p.Layouts.PointersOf(t) {
			note(s.Region)
		}
	}
	p.Memory().Cells(o, func(r signatures.Region, targets dataflow.Set) {
		if len(p.Sets.Memory(targets)) > 0 {
			note(r)
		}
	})
}

func (p *Probe) notePointer(at signatures.Location, value dataflow.Set) dataflow.Set {
	if p.IsInherited(value) {
		return dataflow.Empty
	}
	held := p.Pointers.At(at)
	*held = p.Sets.Union(*held, value)
	return value
}
