package naming

import (
	"cmp"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// AddFacts adds some sites to a result, each with the targets that the walk saw there.
func (d *Describer) AddFacts(r *facts.Result, sites []facts.Fact) {
	for _, fact := range sites {
		switch value := d.Bounded(fact.Value, d.Recorded(d.log.ValuesOf(fact.Kind)[fact.Value.ID])); {
		case !fact.Span.InProject():
		case fact.Kind == facts.Read && fact.Use == facts.Argument:
			if fact.PointsTo = (&facts.PointsTo{Qualifier: facts.May}); value != dataflow.Empty {
				fact.PointsTo = d.Describe(value, fact.Value.Type)
			}
			r.Arguments = append(r.Arguments, fact)
		case value == dataflow.Empty && fact.Kind == facts.Read:
		case value == dataflow.Empty:
			fact.PointsTo = &facts.PointsTo{Qualifier: facts.May}
			r.Unreachable = append(r.Unreachable, fact)
		case fact.Kind == facts.Read:
			fact.PointsTo = d.Describe(value, fact.Value.Type)
			r.Reads = append(r.Reads, fact)
		default:
			if real := d.Sets.Replace(value, dataflow.Mark, dataflow.Empty); fact.Kind == facts.Deref && real != dataflow.Empty {
				value = real
			}
			fact.PointsTo = d.Describe(value, fact.Value.Type)
			r.Facts = append(r.Facts, fact)
		}
	}
}

// AddUpdates adds to a result the updates in the functions that isOwn accepts.
func (d *Describer) AddUpdates(r *facts.Result, isOwn func(*syntax.Function) bool) {
	for _, key := range d.log.Updates.Keys {
		seen := d.log.Updates.At(key)
		if seen.Changed && isOwn(seen.Function) && key.Site.Span.InProject() && seen.Value != dataflow.Empty && seen.Stmt != nil && !d.IsInherited(seen.Value) {
			update := d.Update(key.Location, seen.Value)
			update.Stmt, update.Site, update.Function = seen.Stmt, key.Site, seen.Function
			r.Updates = append(r.Updates, update)
		}
	}
}

// Update describes the pointer that lies at l.
func (d *Describer) Update(l signatures.Location, value dataflow.Set) facts.Update {
	o := d.Space.Object(l)
	t := cmp.Or(d.TypeOf(o), &syntax.Type{})
	at, _ := d.typedPlace(l)
	_, member := objects.Path(t, at, true)
	return facts.Update{Location: d.target(l, pointee{kind: syntax.PointerType, size: d.Word}), PointsTo: d.Describe(value, member)}
}
