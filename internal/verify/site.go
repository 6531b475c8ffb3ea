package verify

import (
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// A site numbers a value that facts describe. Each expression has two: its own
// value and, for p++ and p--, the value stored.
type site uint32

func valueOf(e *syntax.Expr) site  { return site(2 * e.ID) }
func storedBy(e *syntax.Expr) site { return site(2*e.ID + 1) }

func siteOf(fact *treewalk.Fact) site {
	if fact.Kind == treewalk.Assign && fact.Site == fact.Value && fact.Value.Kind == syntax.PostStep {
		return storedBy(fact.Value)
	}
	return valueOf(fact.Value)
}

// wanted is what some results speak of, and so what a run has to watch.
type wanted struct {
	sites map[site]bool
	calls map[*syntax.Expr]bool
}

func wantedBy(results []*treewalk.Result) wanted {
	w := wanted{map[site]bool{}, map[*syntax.Expr]bool{}}
	visited := map[*treewalk.PointsTo]bool{}
	for _, result := range results {
		for i := range result.Unreachable {
			w.sites[siteOf(&result.Unreachable[i])] = true
		}
		for i := range result.Facts {
			fact := &result.Facts[i]
			w.sites[siteOf(fact)] = true
			if !visited[fact.PointsTo] {
				visited[fact.PointsTo] = true
				w.addAllocations(fact.Targets)
			}
		}
	}
	return w
}

func (w wanted) addAllocations(targets []*treewalk.Target) {
	for _, target := range targets {
		for _, call := range target.Allocations {
			w.calls[call] = true
			// Members are counted from where the call's result points, which may be past a header.
			if target.Kind == treewalk.Heap && call.Span == target.Span && call.Type.IsPointer() {
				w.sites[valueOf(call)] = true
			}
		}
	}
}

// modelOf returns the model of a direct call's callee, or nil.
func modelOf(call *syntax.Expr) *libc.Model {
	if callee := call.Callee(); callee != nil {
		return libc.For(callee)
	}
	return nil
}

func returns(model *libc.Model, sources ...libc.Source) bool {
	return model != nil && model.Returns(sources...)
}

// callsAllocator reports whether the call is to malloc or its like, so that any
// block allocated during it is the one that it returns.
func callsAllocator(call *syntax.Expr) bool {
	return returns(modelOf(call), libc.Fresh, libc.FreshZero) && !call.Callee().Traits.Modelled
}

// callsModelled reports whether the call is to an allocator that the user
// vouches for, which may hand out any memory.
func callsModelled(call *syntax.Expr) bool {
	callee := call.Callee()
	return callee != nil && callee.Traits.Modelled
}

// isOpaque reports whether the call is made outside the program, or is to code
// outside it that does more than allocate.
func (p *plan) isOpaque(call *syntax.Expr) bool {
	callee := call.Callee()
	return p.exprs[uint32(call.ID)] == nil ||
		callee != nil && (p.units[callee.Unit] == nil || callee.System) && !callsAllocator(call)
}
