package summary

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// suspend frees the names of p's locals for a new call of p, when an earlier
// call is still running. Those that the new call can reach become their Older
// objects, and are returned.
func (sc *Cache) suspend(p *procedure, in *input) []signatures.Object {
	var running, suspended []signatures.Object
	for _, v := range p.InMemory {
		if o := sc.Names.Variable(v); in.table.Exists(o) {
			running = append(running, o)
		}
	}
	m := dataflow.Memory{Domain: sc.Sets, Table: &in.table, Footprint: &dataflow.Footprint{}}
	for _, o := range running {
		passed := slices.ContainsFunc(in.args, func(arg dataflow.Set) bool { return sc.Sets.Mentions(arg, o) })
		if passed || len(sc.Sets.Holders(in.table, o)) > 0 {
			suspended = append(suspended, o)
		}
	}
	for _, o := range suspended {
		older := sc.Space.Aged(o, signatures.Older)
		m.Absorb(older, o)
		sc.Sets.Rename(&in.table, o, older, false)
		for i, arg := range in.args {
			in.args[i] = sc.Sets.RenameIn(arg, o, older, false)
		}
	}
	for _, o := range running {
		m.Remove(o)
	}
	return suspended
}

// An instantiation translates a summary made for a wider or a recursive context
// back to one caller. It gives suspended locals their names again, and drops
// objects that only other callers have.
type instantiation struct {
	*Cache
	suspended []signatures.Object
	before    dataflow.Table
	writes    dataflow.Slice
	renamed   []signatures.Object
}

// depend notes that the caller's outcome rests on what the callee used.
func (in *instantiation) depend(used dataflow.Slice) {
	m := in.Memory()
	m.Depend(used)
	for _, o := range in.suspended {
		m.DependAs(used, in.Space.Aged(o, signatures.Older), o)
	}
}

// Destinations returns the caller's names for the callee's object o.
func (in *instantiation) Destinations(o signatures.Object) []signatures.Object {
	var names []signatures.Object
	if in.exists(o) {
		names = append(names, o)
	}
	if newest := in.suspendedAs(o); newest != 0 {
		names = append(names, newest)
	}
	return names
}

// suspendedAs returns the caller's local that the callee knows as o, or zero.
func (in *instantiation) suspendedAs(o signatures.Object) signatures.Object {
	if len(in.suspended) > 0 && in.Space.Age(o) == signatures.Older {
		if newest := in.Space.Aged(o, signatures.Newest); slices.Contains(in.suspended, newest) {
			return newest
		}
	}
	return 0
}

func (in *instantiation) exists(o signatures.Object) bool {
	kind := in.Space.Kind(o)
	if !in.Space.IsTransient(o) || in.Staged && kind == signatures.Variable && in.Space.Age(o) == signatures.Newest && !in.Pre.IsMany(o) || kind == signatures.External || in.Space.Age(o) == signatures.Dead {
		return true
	}
	in.Memory().Exists(o)
	return in.before.Exists(o) || kind != signatures.Variable && in.writes.Replaces(o)
}

// prepare works out the renamings that an outcome needs.
func (in *instantiation) prepare(o *outcome) {
	in.before, in.writes, in.renamed = in.State.Table, o.writes, in.renamed[:0]
	if !o.hasMentions {
		o.mentions, o.hasMentions = in.Sets.Union(in.Sets.Targets(o.writes), in.Sets.Transients(o.result)), true
	}
	for _, l := range in.Sets.Memory(o.mentions) {
		if object := in.Space.Object(l); !in.exists(object) || in.suspendedAs(object) != 0 {
			in.renamed = append(in.renamed, object)
		}
	}
}

// Value returns the caller's names for the targets of s.
func (in *instantiation) Value(s dataflow.Set) dataflow.Set {
	for _, o := range in.renamed {
		newest := in.suspendedAs(o)
		s = in.Sets.RenameIn(s, o, newest, newest != 0 && in.before.Exists(o))
	}
	return s
}
