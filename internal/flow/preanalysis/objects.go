package preanalysis

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// IsChunk reports whether a pool cuts pieces from o.
func (p *View) IsChunk(o signatures.Object) bool {
	return p.Effects != nil && p.Effects.HasPools() && p.AnyName(o, p.Effects.IsChunk)
}

// MayBeOne reports whether two of the walk's objects may be one at run time.
func (p *View) MayBeOne(a, b signatures.Object) bool {
	if p.space.Age(a) == signatures.AnyAge {
		a, b = b, a
	}
	return a == b || p.space.Age(b) == signatures.AnyAge && p.space.Kind(a) == p.space.Kind(b) && p.space.Age(a) != signatures.AnyAge && p.sets.Mentions(p.NamesOf(a), b)
}

// IsMany reports whether the solution's object o stands for several at a time.
func (p *View) IsMany(o signatures.Object) bool {
	if v := p.Names.VariableOf(o); v != nil {
		return v.Storage != syntax.Static && p.recursive[v.Function.ID]
	}
	return p.space.Kind(o) == signatures.Heap || p.space.Kind(o) == signatures.Stack
}

// NamesOf returns the starts of the objects that the walk's object o may be in the
// solution. The two may name a block after different calls of a chain of wrappers.
func (p *View) NamesOf(o signatures.Object) dataflow.Set {
	newest := p.space.Aged(o, signatures.Newest)
	if p.space.Kind(o) != signatures.Heap {
		if p.IsMany(newest) {
			return p.sets.Single(p.space.Start(p.space.Aged(o, signatures.AnyAge)))
		}
		return p.sets.Single(p.space.Start(newest))
	}
	site := p.Names.SiteOf(o)
	names, ok := p.blocks[site]
	if !ok {
		blocks := append(slices.Clone(p.Types.BlocksMadeBy(site)), newest)
		if len(blocks) == 1 {
			for _, l := range p.Locations(p.PointsTo(site)) {
				if block := p.space.Object(l); p.space.Kind(block) == signatures.Heap {
					blocks = append(blocks, block)
				}
			}
		}
		starts := make([]signatures.Location, len(blocks))
		for i, block := range blocks {
			starts[i] = p.space.Start(p.space.Aged(block, signatures.AnyAge))
		}
		names = p.sets.Of(starts)
		p.blocks[site] = names
	}
	return names
}

// IsAmong reports whether s may point into o, under any of its names.
func (p *View) IsAmong(o signatures.Object, s dataflow.Set) bool {
	return p.sets.Mentions(s, o) || p.MeetsAny(p.NamesOf(o), s)
}

// MeetsAny reports whether two sets have an object in common.
func (p *View) MeetsAny(few, many dataflow.Set) bool {
	if len(p.sets.Memory(few)) > len(p.sets.Memory(many)) {
		few, many = many, few
	}
	return slices.ContainsFunc(p.sets.Memory(few), func(l signatures.Location) bool { return p.sets.Mentions(many, p.space.Object(l)) })
}

// AnyName reports whether some name of o in the solution is accepted.
func (p *View) AnyName(o signatures.Object, accept func(signatures.Object) bool) bool {
	return slices.ContainsFunc(p.sets.Memory(p.NamesOf(o)), func(l signatures.Location) bool {
		return accept(p.space.Aged(p.space.Object(l), signatures.Newest))
	})
}

// Wraps reports whether the solution names new blocks after a call.
func (p *View) Wraps(call *syntax.Expr) bool { return len(p.Types.BlocksMadeBy(call)) > 0 }
