package summary

import (
	"github.com/ptsannotate/ptsannotate/internal/flow/preanalysis"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// discoverCycle handles a call of p that closes a cycle through a function
// pointer. It puts every function on the cycle into one component, and has the
// outermost of them start again.
func (sc *Cache) discoverCycle(p *procedure) {
	merged := &component{}
	join := func(member *procedure) {
		members := []*procedure{member}
		if member.component != nil {
			members = member.component.members
		}
		if member.component != merged {
			for _, m := range members {
				m.component = merged
			}
			merged.members = append(merged.members, members...)
		}
	}
	join(p)
	var frames []*frame
	outermost := 0
	for fr := sc.frame; fr != nil; fr = fr.caller {
		if frames = append(frames, fr); fr.component == merged {
			outermost = len(frames)
		}
	}
	for i := 0; i < len(frames); i++ {
		if i < outermost {
			join(frames[i].procedure)
		} else if frames[i].component == merged {
			outermost, i = i+1, -1
		}
	}
	sc.restart, sc.Budget.Unwinding = frames[outermost-1].caller, true
}

// FindComponents groups the functions that call each other by name.
func (sc *Cache) FindComponents() {
	calleesOf := func(f *syntax.Function) []*syntax.Function {
		var callees []*syntax.Function
		for _, call := range sc.ByFunction[f.ID].Calls {
			if callee := call.Callee(); callee != nil && callee.Body != nil && sc.Models[callee.ID] == nil {
				callees = append(callees, callee)
			}
		}
		return callees
	}
	for _, functions := range preanalysis.CyclesOf(sc.Program, calleesOf) {
		sc.AddComponent(functions)
	}
}

// AddComponent notes that some functions may call each other.
func (sc *Cache) AddComponent(functions []*syntax.Function) {
	c := &component{}
	for _, f := range functions {
		p := sc.procedureOf(f)
		p.component, c.members = c, append(c.members, p)
	}
}
