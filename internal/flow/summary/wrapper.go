package summary

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// nameAfterCall gives the new object that a call returns the name of that
// call, as if the callee were an allocator. That makes a wrapper of any
// function that returns an object which nothing older points to.
func (sc *Cache) nameAfterCall(call *syntax.Expr, result dataflow.Set, before dataflow.Table, aged []machine.Aging) dataflow.Set {
	isNew := func(o signatures.Object) bool {
		return sc.Space.Kind(o) == signatures.Heap && machine.IsNew(o, before, aged)
	}
	var fresh []signatures.Object
	for _, l := range sc.Sets.Memory(result) {
		if o := sc.Space.Object(l); sc.IsOne(o) && isNew(o) && sc.State.Table.Exists(o) && !slices.Contains(fresh, o) {
			fresh = append(fresh, o)
		}
	}
	wraps := sc.Pre.Wraps(call) && !sc.SyntheticArguments
	if sc.Staged && !sc.Pre.Wraps(call) {
		return result
	}
	for _, o := range fresh {
		for _, holder := range sc.Sets.Holders(sc.State.Table, o) {
			// Several can share a name only if all but the one returned are garbage.
			if !isNew(holder) && !wraps || len(fresh) > 1 && holder != o {
				return result
			}
		}
	}
	if len(fresh) == 0 {
		return result
	}
	sc.NoteOwner(call)
	name, m, r := sc.Names.Heap(call), sc.Memory(), sc.Hold(result)
	if !slices.Contains(fresh, name) {
		sc.Demote(name, nil)
	}
	for _, o := range fresh {
		if sc.Names.Wrap(call, o) != o {
			sc.ForgetObject(o)
			m.Absorb(name, o)
			m.Remove(o)
			sc.Sets.Rename(&sc.State.Table, o, name, false)
		}
	}
	return sc.Release(r)
}
