package verify

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/treewalk"
)

// SeenTargets counts the objects that the facts claim at the sites which the run
// reached, and those of them that it saw there. A low share hints at wide sets.
func (t *Trace) SeenTargets(result *treewalk.Result) (seen, claimed int) {
	for i := range result.Facts {
		c := claim{Trace: t, Fact: &result.Facts[i]}
		records := t.seen[siteOf(c.Fact)]
		for _, target := range c.Targets {
			if len(records) == 0 || !target.Kind.IsObject() {
				continue
			}
			claimed++
			if slices.ContainsFunc(records, func(r *record) bool { return r.Inside.Kind != kindNull && c.targetCovers(target, r.Inside) }) {
				seen++
			}
		}
	}
	return seen, claimed
}
