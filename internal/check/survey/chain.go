package survey

import "slices"

// This file finds the calls through which a function has an effect of its summary.

// Chain lists f and the functions below it through which it has the effect on its parameter i.
func (f *Function) Chain(effect Effect, i int) []*Function {
	type parameter struct {
		*Function
		index int
	}
	found := []parameter{{f, i}}
	var chain []*Function
	for n := 0; n < len(found) && n < maxChain; n++ {
		at := found[n]
		chain = append(chain, at.Function)
		for _, p := range at.passes {
			next := parameter{p.callee, p.arg}
			if p.params&(1<<at.index) != 0 && p.callee.HasCode() && p.callee.May(effect, p.arg) && !slices.Contains(found, next) {
				found = append(found, next)
			}
		}
	}
	return chain
}

// ReleaseChain lists the functions on a shortest way from f to a free of the pointer in memory of that name,
// and all those that were looked at to find it.
func (f *Function) ReleaseChain(name Name) (chain, seen []*Function) {
	found, caller := []*Function{f}, map[*Function]*Function{f: nil}
	for n := 0; n < len(found) && n < maxChainSearch; n++ {
		at := found[n]
		if i := slices.IndexFunc(at.passes, func(p pass) bool { return p.name == name && p.callee.May(Frees, p.arg) }); i >= 0 {
			if p := at.passes[i]; p.callee.HasCode() {
				chain = p.callee.Chain(Frees, p.arg)
			}
			for ; at != nil; at = caller[at] {
				chain = append(chain, at)
			}
			return chain, found
		}
		for _, callee := range at.callees {
			if _, isFound := caller[callee]; !isFound && callee.Released.Has(name) {
				found, caller[callee] = append(found, callee), at
			}
		}
	}
	return found[:1], found
}

// ReadChain lists f and those of its callees that may read the pointer in memory of that name.
func (f *Function) ReadChain(name Name) []*Function {
	chain := []*Function{f}
	for _, callee := range f.callees {
		if callee.Reads.Has(name) && len(chain) < maxChain {
			chain = append(chain, callee)
		}
	}
	return chain
}
