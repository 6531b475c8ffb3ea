package survey

import "slices"

// This file names the members and static variables whose pointers each function may free.

// nameReleases sets Released and LeavesFreed, given the functions with their callees first.
func (p *Program) nameReleases(order []*Function) {
	moved := make([]Names, len(p.functions))
	for _, f := range order {
		for _, p := range f.passes {
			if p.callee.May(Frees, p.arg) {
				f.Released.set(p.name)
			}
			if p.callee.May(Moves, p.arg) && p.name >= firstHashed {
				moved[f.ID].set(p.name)
			}
		}
		p.owners.add(&f.Released)
		p.findLeftovers(f)
	}
	carryUp(order, releaseDepth, func(f *Function) *Names { return &f.Released })
	carryUp(order, leftoverDepth, func(f *Function) *Names { return &moved[f.ID] })
	for _, f := range order {
		f.Released.add(&f.LeavesFreed)
		f.Released.add(&moved[f.ID])
	}
}

// carryUp adds to each function's names those of the functions within depth calls.
func carryUp(order []*Function, depth int, namesOf func(*Function) *Names) {
	// With callers first, each round carries a name up by one call.
	for range depth {
		for _, f := range slices.Backward(order) {
			for _, callee := range f.callees {
				namesOf(f).add(namesOf(callee))
			}
		}
	}
}

// MayLeaveFreed reports whether memory of that name may point to a freed block after a call of f.
func (f *Function) MayLeaveFreed(name Name) bool {
	return f.LeavesFreed.Has(name) || f.Released.Has(name) && !f.Writes.Has(name)
}

// IsOwner reports whether some function frees the pointer that it finds in such memory.
func (p *Program) IsOwner(key Key) bool { return key.IsNamed() && p.owners.Has(key.Name) }
