package staged

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// OpaqueCall runs a call by its effects alone. The callee is nil if it is not known, or one of many.
// The site is nil where a library or a cleanup attribute makes the call.
func (d *Worker) OpaqueCall(callee *syntax.Function, site *syntax.Expr, args []dataflow.Set) dataflow.Set {
	returns, returnsNull := true, true
	switch {
	case callee != nil && callee.Body != nil:
		d.log.NoteCall(callee, site)
		returns, returnsNull = d.outcomeOfRoot(callee, args)
	case callee == nil && site != nil && site.Callee() == nil:
		d.callAll(site, args)
	default:
		d.callAll(site, nil)
	}
	d.ApplyWrites(d.Pre.Effects.WritesOf(callee, site))
	d.walker.LongJump()
	switch {
	case !returns:
		d.EndPath()
		return dataflow.Empty
	case site == nil || site.Kind != syntax.Call || site.Type.IsAggregate():
		return d.Inherited
	case !returnsNull:
		return d.NewIfFresh(site, d.Pre.ValueLike(site, dataflow.Empty), args)
	default:
		return d.NewIfFresh(site, d.Pre.ValueOf(site), args)
	}
}

// NewIfFresh starts to follow the block that an allocator returns, if it can be no older one.
func (d *Worker) NewIfFresh(site *syntax.Expr, result dataflow.Set, args []dataflow.Set) dataflow.Set {
	if !site.Type.IsPointer() || !d.Pre.Wraps(site) || d.IsUnknown(result) {
		return result
	}
	o := d.Names.Heap(site)
	anyAge := d.Space.Aged(o, signatures.AnyAge)
	if slices.ContainsFunc(d.Sets.Memory(result), func(l signatures.Location) bool { return d.Space.Object(l) != anyAge }) ||
		slices.ContainsFunc(args, func(arg dataflow.Set) bool { return d.Pre.IsAmong(o, arg) }) || !d.Pre.Effects.IsFresh(site) {
		return result
	}
	d.Allocate(o, d.Inherited, nil)
	return d.Sets.Map(result, func(l signatures.Location, out []signatures.Location) []signatures.Location {
		if l.IsMemory() {
			l = d.Space.At(o, d.Space.Place(l))
		}
		return append(out, l)
	})
}
