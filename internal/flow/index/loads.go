package index

import (
	"cmp"
	"maps"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file takes the search of Index.Reasons from a load to the stores that it may read.

// load follows a read of memory back to the stores. Reader is nil if the library reads it.
func (s *reasonSearch) load(part memoryPart, reader *syntax.Expr, path *flowPath) {
	if part.variable == nil && part.pointees == nil {
		return
	}
	var function *syntax.Function
	if reader != nil {
		function = s.owners[reader.ID]
	}
	if s.loaded[part] { // by a cheaper way
		return
	}
	s.loaded[part] = true
	objects, outside := s.objects.dataIn(part), part.member != "" && part.mayBeOutside()
	stores := slices.DeleteFunc(s.storesOf(part.member), func(store *memoryStore) bool {
		// Any two objects from outside may be one, so there only the member tells.
		overlaps := outside && store.mayBeOutside && store.to.member == part.member || s.inTime() && store.to.isIn(objects)
		return !overlaps
	})
	var last *memoryStore
	for _, store := range stores {
		if function != nil && store.precedes(function, reader) && (last == nil || store.Span.Start > last.Span.Start) && store.library == nil {
			last = store
		}
	}
	for _, store := range stores {
		cost := otherStoreCost
		if store == last {
			cost = directCost
		} else if function != nil && store.Function == function && !store.precedes(function, reader) {
			cost = laterStoreCost
		}
		s.stored(store, part.member, cost, path)
	}
	s.initial(part, reader, path)
}

func (store *memoryStore) precedes(f *syntax.Function, reader *syntax.Expr) bool {
	return store.Function == f && (store.site == nil || store.site.Expanded.End <= reader.Expanded.Start)
}

// storesOf returns a new list of the stores that may put the target in a member.
func (s *reasonSearch) storesOf(member string) []*memoryStore {
	members := []string{member, ""}
	if member == "" {
		members = slices.Sorted(maps.Keys(s.storesByMember))
	}
	var stores []*memoryStore
	for _, name := range members {
		carrying, known := s.stores[name]
		if !known {
			for _, store := range s.storesByMember[name] {
				if s.inTime() && (store.library != nil || s.mayCarry(store.value)) {
					carrying = append(carrying, store)
				}
			}
			s.stores[name] = carrying
		}
		stores = append(stores, carrying...)
	}
	return stores
}

func (s *reasonSearch) stored(store *memoryStore, member string, cost int, path *flowPath) {
	switch {
	case store.from.pointees != nil:
		s.push(flowNode{part: memoryPart{pointees: store.from.pointees, member: member}}, path.then(cost+directCost, store.Span, "copied by "+store.library.Name))
	case store.library != nil:
		s.storedByLibrary(store, path.then(cost+libraryStoreCost, store.Span, "stored by "+store.library.Name))
	default:
		node := flowNode{expr: store.value}
		if store.value.Type.IsAggregate() {
			node.part.member = member
		}
		if path = path.then(cost, store.Span, "assigned to "); store.site != nil {
			path.subject = store.site.X
		} else {
			path.Message += cmp.Or(store.to.variable.Name, "a compound literal")
		}
		s.push(node, path)
	}
}

func (s *reasonSearch) storedByLibrary(store *memoryStore, path *flowPath) {
	model := libc.For(store.library)
	storesPointer := model == nil || len(model.Stores) > 0
	switch kind := s.target.Kind; {
	case store.Span == s.target.Span,
		kind == facts.Null && model != nil && (model.Fill != nil || storesPointer),
		kind == facts.External && model != nil && storesPointer,
		kind == facts.Unknown && model == nil:
		s.origin(path)
	case storesPointer:
		for _, arg := range store.site.Args {
			s.follow(flowNode{expr: arg}, path)
		}
	}
}

// initial finds the target among what memory holds before any store.
func (s *reasonSearch) initial(part memoryPart, reader *syntax.Expr, path *flowPath) {
	found := func(span syntax.Span, message string) { s.origin(path.then(initialCost, span, message)) }
	for _, holder := range part.objects() {
		switch v, kind := holder.Variable, s.target.Kind; {
		case v != nil && v.Storage == syntax.Parameter:
			s.parameter(v, flowNode{part: part}, path)
		case v != nil && v.Init == nil && v.Defined && v.Storage == syntax.Static && kind == facts.Null:
			found(v.Span, v.Name+" starts as zero")
		case v != nil && v.Init == nil && v.Storage == syntax.Automatic && kind == facts.Uninitialized:
			found(v.Span, v.Name+" is declared without a value")
		case holder.Kind == facts.Heap && (kind == facts.Uninitialized || kind == facts.Null && isZeroed(holder)):
			found(holder.Span, "the contents of a new block")
		case reader != nil && (holder.Kind == facts.External || holder.Kind == facts.Unknown || v != nil && v.Storage == syntax.Static && !v.Defined) &&
			(kind == facts.External || kind == facts.Unknown || kind == facts.Null):
			found(reader.Span, "read from memory that code outside the program sets")
		}
	}
}

func isZeroed(block *facts.Target) bool {
	return slices.ContainsFunc(block.Allocations, func(call *syntax.Expr) bool {
		if call.Callee() == nil {
			return false
		}
		model := libc.For(call.Callee())
		return model != nil && model.Returns(libc.FreshZero)
	})
}
