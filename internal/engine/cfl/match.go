package cfl

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// findStores starts on the stores that a load from o may match. The filter
// leaves out those whose pointers must not alias it.
func (s *search) findStores(o signatures.Object) {
	if s.read[o] {
		return
	}
	s.read[o] = true
	for _, store := range s.direct[o] {
		s.try(store, store.Dst)
	}
	class := s.classes.OfObject(o)
	if class == s.classes.Outside() {
		s.findEscapes()
	}
	stores := s.indirect[class]
	if !s.filter {
		class, stores = 0, s.stores
	}
	if !s.tried[class] {
		s.tried[class] = true
		for _, store := range stores {
			s.later(func() { s.try(store, store.Dst) })
		}
	}
}

// findEscapes starts on all the ways in which unknown code may get hold of an object.
func (s *search) findEscapes() {
	if s.outside {
		return
	}
	s.outside, s.stuck = true, s.stuck || s.program.Open
	for _, escape := range s.escapes {
		s.later(func() { s.add(escape.Op, nil) })
	}
	for _, call := range s.through[s.classes.Outside()] {
		s.later(func() { s.try(call, call.Call.Target) })
	}
	s.later(func() { s.findStores(s.object(signatures.UnknownLocation)) })
}

// try follows the pointer of a store or call in each calling context, if those are few.
func (s *search) try(e edge, pointer assign.Node) {
	contexts := []*stack{nil}
	if _, constant := s.program.LocationOf(pointer); !constant {
		contexts = s.contexts(e.body, maxStoreCalls, maxCalls-1)
	}
	for _, calls := range contexts {
		s.steps++
		s.candidates = append(s.candidates, candidate{e.Op, calls, s.demand(pointer, calls)})
	}
}

// contexts lists at most limit stacks that together cover every run of body.
func (s *search) contexts(body *assign.Body, limit, depth int) []*stack {
	f := body.Func
	if f == nil || f.Addressed || depth == 0 || len(s.callers[f]) > limit || slices.Contains(s.program.Entries, f) {
		return []*stack{nil}
	}
	var all []*stack
	for _, call := range s.callers[f] {
		for _, outer := range s.contexts(call.body, limit/len(s.callers[f]), depth-1) {
			all = append(all, s.push(call.Op, f, outer))
		}
	}
	return all
}

// matchCandidates follows the value of each store that reaches an object which is read.
func (s *search) matchCandidates() {
	s.steps += len(s.candidates) / scansPerStep
	s.candidates = slices.DeleteFunc(s.candidates, func(c candidate) bool {
		for id := range s.solver.Set(c.pointer).All {
			o := s.object(signatures.Location(id))
			if c.Kind != assign.Invoke && s.read[o] {
				s.later(func() { s.add(c.Op, c.stack) })
				return true
			}
			if c.Kind == assign.Invoke && signatures.Location(id) == signatures.UnknownLocation {
				for _, arg := range c.Call.Args {
					s.later(func() { s.add(&assign.Op{Kind: assign.Escape, Src: arg}, c.stack) })
				}
				return true
			}
		}
		return false
	})
}
