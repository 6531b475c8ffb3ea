package cfl

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// unwrap repeats allocation wrappers at their calls before any search starts,
// so that a load and a store know a block by one name. It does not change ops.
func (g *graph) unwrap(ops []assign.Op) []assign.Op {
	ops = slices.Clip(ops)
	for i := 0; i < len(ops); i++ {
		op := ops[i]
		if op.Kind != assign.Invoke || op.Call.Result == 0 || op.Call.Depth >= assign.MaxWrapperDepth {
			continue
		}
		g.unwrapped[op.Call] = g.wrappersAt(&op)
		for _, f := range g.unwrapped[op.Call] {
			outer, call := op, *op.Call
			if outer.Call = &call; call.Callee == nil {
				call.Result = g.program.NewNode()
				address := g.program.Constant(g.program.Names.Space.Start(g.program.Names.Function(f)))
				ops = append(ops, assign.Op{Kind: assign.When, Dst: op.Call.Result, Src: call.Result, Guard: [2]assign.Node{call.Target, address}})
			}
			ops = append(ops, g.program.Unwrap(g.program.Bodies[f.ID], &outer)...)
		}
	}
	return ops
}

func (g *graph) wrappersAt(op *assign.Op) (wrappers []*syntax.Function) {
	if f := op.Call.Callee; f != nil {
		if body := g.program.Bodies[f.ID]; body != nil && body.Wrapper != nil {
			return []*syntax.Function{f}
		}
		return nil
	}
	for _, f := range g.hooks {
		if op.Call.Checked && g.program.MayCall(op, f) {
			wrappers = append(wrappers, f)
		}
	}
	if len(wrappers) > maxHooks {
		return nil
	}
	return wrappers
}
