package libc

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Reliance is all that the models of a program's functions read of that
// program besides their own calls. While it stays the same, so do their effects.
type Reliance struct {
	Flags     []bool
	Variables []*syntax.Variable
	Functions []*syntax.Function
}

// Reliance looks at the models of the functions that the program refers to.
func (p *Program) Reliance() Reliance {
	var hooks []string
	scatters, finds := false, false
	for _, f := range p.source.Functions {
		if model := For(f); model != nil {
			hooks, scatters, finds = append(hooks, model.Hook), scatters || model.Scatter != nil, finds || model.Finds != 0
		}
	}
	r := Reliance{Flags: []bool{p.Whole, p.loopback, p.takesEnvironment(), scatters && p.scattersPointers()}}
	for _, v := range p.source.Variables {
		_, isKnown := variables[v.Name]
		if slices.Contains(p.globals[v.Name], v) && (finds || isKnown || !v.Defined || slices.Contains(hooks, v.Name)) {
			r.Variables = append(r.Variables, v)
		}
	}
	for _, f := range p.source.Functions {
		if finds && f.Body != nil && !f.Static {
			r.Functions = append(r.Functions, f)
		}
	}
	return r
}
