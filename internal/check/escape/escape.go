// Package escape proves that the addresses of locals do not outlive their frames.
//
// Each function is solved on its own, without regard to order or to members,
// and leaves a summary of where it lets its arguments go. Callers apply that
// to their own objects, and recursion is a fixed point. So the cost grows with
// the program's length, and there is no budget to run out of. A local is proved
// if its address never gets into a result, a global, the heap, a caller's memory
// or unknown code. That is sound under the assumptions of docs/assumptions.md.
package escape

import (
	"context"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/internal/support/scc"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// A Local is a local, a parameter or a compound literal whose address is taken other than to index it.
type Local struct {
	Variable *syntax.Variable
	// Escape is the first way found for the address to leave the frame, or nil if there is none.
	Escape *Cause
}

// How says what a step of a Cause does with an address.
type How uint8

// The steps by which an address escapes.
const (
	Stored   How = iota // in memory that may outlive the frame
	Returned            // by the function
	Passed              // to Callee, which lets it go as Next says
	Retained            // by Callee, a library function
	Unseen              // it is given to code that cannot be seen
	Held                // by another object, which escapes as Next says
)

// A Cause is a step on an address's way out of its frame.
type Cause struct {
	How    How
	Span   syntax.Span
	Callee *syntax.Function // or nil
	Next   *Cause
}

// A program holds what all functions share.
type program struct {
	library   *libc.Program
	word      int64
	summaries []summary // by Function.ID
	// targets has the functions that a call through a pointer may run.
	targets map[*syntax.Expr][]*syntax.Function
	// closed has the calls through a pointer that the facts show to run nothing but their targets.
	closed map[*syntax.Expr]bool
	// exposed has the members whose address is taken.
	exposed map[member]bool
}

// A member identifies a Field in all the units that define its struct.
type member struct {
	name   string
	offset int64
}

// mayBeStoredIndirectly reports whether a store through a pointer may put an address in f, a number.
func (p *program) mayBeStoredIndirectly(f *syntax.Field) bool {
	return f.Type.Size >= p.word && p.exposed[member{f.Name, f.Offset}]
}

func (p *program) findExposedMembers(source *syntax.Program) {
	visitor := syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		if e.Kind == syntax.AddressOf && e.X.Field != nil {
			p.exposed[member{e.X.Field.Name, e.X.Field.Offset}] = true
		}
		return true
	}}
	for _, f := range source.Functions {
		visitor.WalkStmt(f.Body)
	}
}

// Analyze returns the verdict on each local of the project's own functions. The
// result must have its facts, or every call through a pointer is unknown code.
func Analyze(ctx context.Context, result *treewalk.Result) ([]Local, error) {
	source := result.Program
	p := &program{
		library: libc.NewProgram(source), word: source.PointerSize, summaries: make([]summary, len(source.Functions)),
		targets: map[*syntax.Expr][]*syntax.Function{}, closed: map[*syntax.Expr]bool{}, exposed: map[member]bool{},
	}
	p.resolveCalls(result)
	p.findExposedMembers(source)
	var locals []Local
	var roots []int32
	for _, f := range source.Functions {
		roots = append(roots, f.ID)
	}
	callees := func(id int32) []int32 { return p.callees(source.Functions[id]) }
	scc.Visit(len(roots), roots, callees, func(component []int32) {
		var solvers []*solver
		for _, id := range component {
			if f := source.Functions[id]; f.Body != nil {
				solvers = append(solvers, newSolver(p, f))
			}
		}
		for changed := true; changed && ctx.Err() == nil; {
			changed = false
			for _, s := range solvers {
				changed = s.pass() || changed
			}
		}
		for _, s := range solvers {
			locals = s.appendVerdicts(locals)
		}
	})
	return locals, ctx.Err()
}

func (p *program) resolveCalls(result *treewalk.Result) {
	add := func(site *syntax.Expr, callee *syntax.Function) {
		if !slices.Contains(p.targets[site], callee) {
			p.targets[site] = append(p.targets[site], callee)
		}
	}
	for edge := range result.AllCalls {
		if site := edge.Site; site != nil && site.Kind == syntax.Call && site.Callee() == nil {
			add(site, edge.Callee)
		}
	}
	for _, fact := range result.Facts {
		if fact.Kind != treewalk.Deref || fact.Use != treewalk.Call {
			continue
		}
		for _, target := range fact.Targets {
			if target.Func != nil {
				add(fact.Site, target.Func)
			}
		}
		p.closed[fact.Site] = fact.Has(treewalk.Function) && !fact.Has(treewalk.Unknown) && !fact.Has(treewalk.External)
	}
}

func (p *program) callees(f *syntax.Function) []int32 {
	var ids []int32
	add := func(callees ...*syntax.Function) {
		for _, callee := range callees {
			if callee != nil {
				ids = append(ids, callee.ID)
			}
		}
	}
	add(f.Candidates...)
	for _, v := range f.Locals {
		add(v.Cleanup)
	}
	syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		if e.Kind == syntax.Call {
			add(e.Callee())
			add(p.targets[e]...)
			for _, arg := range e.Args {
				add(semantics.NamedFunction(arg.WithoutCasts()))
			}
		}
		return true
	}}.WalkStmt(f.Body)
	return ids
}
