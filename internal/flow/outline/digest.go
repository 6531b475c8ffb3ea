package outline

import "github.com/ptsannotate/ptsannotate/syntax"

// Flags lists what the outlines say of the program as a whole. A walk that is kept in the cache depends on each.
func (all *Outlines) Flags() []bool {
	return []bool{
		all.CallsSetjmp, all.Unwinds, all.OtherSentinels, all.StartsThreads, all.HasCandidates, all.LacksCode, all.LoadsAreSites, all.everyPointer,
		len(all.RunAutomatically) > 0,
	}
}

// Traits returns all the traits of e, as bits.
func (all *Outlines) Traits(e *syntax.Expr) uint8 { return uint8(all.traits[e.ID]) }
