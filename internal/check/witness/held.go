package witness

import (
	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
)

// checkHeld reports an argument that leads to the address of a local whose
// block has ended. The callee is not followed, and may read it.
func (k *checker) checkHeld(st *state, holder value, u trace.Use, depth int) {
	o := st.object(holder.base)
	if o == nil || o.end != nil || depth == 0 {
		return
	}
	for _, c := range o.cells {
		target := st.object(c.value.base)
		switch {
		case c.kind != written && c.kind != seen, target == nil:
		case target.end == nil:
			k.checkHeld(st, c.value, u, depth-1)
		case target.end.Kind == trace.BlockEnded && k.frame.IsIn(target.frame) && !target.usedAfter && c.kind == written && !st.isOverwritten(o, c) && mayRead(u.Callee, c.key):
			k.witness(st, finding.DanglingUse, u, c.value, target.end)
			st.edit(c.value.base).usedAfter = true
		}
	}
}

func mayRead(callee *survey.Function, key survey.Key) bool {
	return callee == nil || !callee.HasCode() || key.Name == 0 || key == survey.PointeeKey(argumentWord) || callee.DeepReads.Has(key.Name)
}
