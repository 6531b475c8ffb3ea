package survey

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Effects is what running some code may change.
type Effects struct {
	Writes Names
	Locals []*syntax.Variable // assigned by name, and not in memory

	reassigned []*syntax.Variable // changed other than by ++
}

// OnlyGrows reports whether the code changes the local only by incrementing it.
func (e *Effects) OnlyGrows(v *syntax.Variable) bool { return !slices.Contains(e.reassigned, v) }

// Effects returns what running s again and again may change.
func (p *Program) Effects(s *syntax.Stmt) *Effects {
	c := collector{program: p, withLocals: true}
	visitor := c.visitor()
	if s.Kind == syntax.For {
		visitor.WalkExpr(s.Expr)
		visitor.WalkExpr(s.Post)
		s = s.Body
	}
	visitor.WalkStmt(s)
	for _, callee := range c.callees {
		c.Writes.add(&callee.Writes)
	}
	slices.SortFunc(c.Locals, func(a, b *syntax.Variable) int { return cmp.Compare(a.ID, b.ID) })
	c.Locals = slices.Compact(c.Locals)
	return &c.Effects
}

// A collector gathers the direct effects of the code that it visits.
type collector struct {
	Effects
	program    *Program
	withLocals bool
	callees    []*Function
	statics    []*syntax.Variable // assigned by name
}

func (c *collector) visitor() syntax.Visitor { return syntax.Visitor{Stmt: c.stmt, Expr: c.expr} }

func (c *collector) stmt(s *syntax.Stmt) bool {
	if s.Kind == syntax.Asm && s.AsmParts != nil {
		for _, output := range s.Outputs {
			c.write(output)
		}
		if s.ClobbersMemory {
			c.Writes.set(Outside)
		}
	}
	return true
}

func (c *collector) expr(e *syntax.Expr) bool {
	switch e.Kind {
	case syntax.Assign, syntax.PreStep, syntax.PostStep:
		c.write(e.X)
		if c.withLocals && e.X.Var != nil && (e.Kind == syntax.Assign || e.Op != syntax.Add) {
			c.reassigned = append(c.reassigned, e.X.Var)
		}
	case syntax.Call:
		c.call(e)
	case syntax.Unreadable:
		c.Writes.set(Outside)
		for _, mentioned := range e.Args {
			c.write(mentioned)
		}
	}
	return true
}

func (c *collector) write(target *syntax.Expr) {
	if v := semantics.RootVariable(target); v != nil {
		switch {
		case v.Storage == syntax.Static:
			c.statics = append(c.statics, v)
		case !c.withLocals:
			return
		case !InMemory(v):
			c.Locals = append(c.Locals, v)
			return
		}
	}
	if target.Type.IsAggregate() {
		c.program.setType(&c.Writes, target.Type)
	} else {
		c.Writes.setKey(c.program.Key(target))
	}
}

func (c *collector) call(e *syntax.Expr) {
	targets := c.program.Targets(e)
	if direct := e.Callee(); direct != nil {
		targets = append(slices.Clip(targets), c.program.Function(direct))
	}
	c.callees = append(c.callees, targets...)
	if len(targets) == 0 {
		c.Writes.set(Outside)
	}
	for _, callee := range targets {
		if !callee.HasCode() && callee.Model == nil && !callee.Stops() && !IsMessage(e) {
			c.Writes.set(Outside)
		}
	}
	for i, arg := range e.Args {
		if slices.ContainsFunc(targets, func(f *Function) bool { return f.Overwrites(e, i) }) {
			c.overwrite(arg.WithoutCasts())
		}
	}
}

func (c *collector) overwrite(pointer *syntax.Expr) {
	switch {
	case pointer.Kind == syntax.AddressOf || pointer.Kind == syntax.Decay:
		c.write(pointer.X)
	case pointer.Type.IsPointer():
		c.program.setType(&c.Writes, pointer.Type.Elem)
	}
}

// Overwrites reports whether f may change what argument i of the call points
// to in a way that Writes does not name: as a library function, or after the
// argument lost its type.
func (f *Function) Overwrites(call *syntax.Expr, i int) bool {
	arg := call.Args[i]
	if !arg.Type.IsPointer() {
		return false
	}
	declared := i < len(f.Type.Params)
	if declared && f.Type.Params[i].IsPointer() && f.Type.Params[i].Elem.Const {
		return false
	}
	if m := f.Model; m != nil {
		return m.UseOf(libc.Arg(i+1)) != libc.Printed && !m.Releases(libc.Arg(i+1))
	}
	if !f.HasCode() || !declared {
		return true
	}
	original, pointee := arg.WithoutCasts().Type, arg.Type.Elem
	if param := f.Type.Params[i]; param.IsPointer() && arg.WithoutCasts().Kind == syntax.AddressOf {
		// The tree has no cast where a pointer becomes a void pointer by itself.
		pointee = param.Elem
	}
	return original.IsPointer() && original.Elem.Size > 1 && pointee.Size <= 1
}

// scan finds what f does itself.
func (p *Program) scan(f *Function) {
	c := collector{program: p}
	var stored *syntax.Expr
	syntax.Visitor{
		Stmt: func(s *syntax.Stmt) bool {
			f.noteStmt(s)
			return c.stmt(s)
		},
		Expr: func(e *syntax.Expr) bool {
			if e != stored {
				p.noteExpr(f, e)
			}
			if e.Kind == syntax.Assign && e.Op == syntax.NoOp {
				stored = e.X
			}
			return c.expr(e)
		},
	}.WalkStmt(f.Body)
	for _, v := range f.Locals {
		if v.Cleanup != nil {
			c.callees = append(c.callees, p.Function(v.Cleanup))
		}
	}
	for _, v := range c.statics {
		p.assigned[v.ID] = true
	}
	slices.SortFunc(c.callees, func(a, b *Function) int { return cmp.Compare(a.ID, b.ID) })
	f.Writes, f.callees = c.Writes, slices.Compact(c.callees)
	for _, callee := range f.callees {
		if m := callee.Model; m != nil && m.ReleasesAny() || callee.FreesByName {
			f.FreeDistance = 1
		}
	}
}

func (f *Function) noteStmt(s *syntax.Stmt) {
	if s.Kind == syntax.Return && s.Expr != nil {
		f.noteCopy(s.Expr, true)
	}
	for _, v := range s.Vars {
		if v.Init != nil {
			f.noteCopy(v.Init, f.Type.Elem.IsPointer())
		}
	}
}

func (p *Program) noteExpr(f *Function, e *syntax.Expr) {
	switch e.Kind {
	case syntax.Assign:
		v := semantics.RootVariable(e.X)
		f.noteCopy(e.Y, v == nil || v.Storage == syntax.Static || f.Type.Elem.IsPointer())
		p.noteCounter(f, e)
	case syntax.PreStep, syntax.PostStep:
		p.noteCounter(f, e)
	case syntax.VariableRef, syntax.Member, syntax.Arrow:
		if e.Type.IsPointer() && (e.Var == nil || e.Var.Storage == syntax.Static) {
			f.Reads.set(p.Key(e).Name)
			if e.Var != nil {
				f.Globals.set(p.Key(e).Name)
			}
		}
	}
}

func (p *Program) noteCounter(f *Function, change *syntax.Expr) {
	if e := change.X; change.Op == syntax.Sub && e.Kind != syntax.VariableRef && e.Type.Kind == syntax.IntegerType {
		f.Counters.set(p.Key(e).Name)
	}
}

// noteCopy looks at a value that is stored or returned. It is visible if the caller may see it.
func (f *Function) noteCopy(e *syntax.Expr, visible bool) {
	if e.Kind == syntax.InitList {
		for _, item := range e.Inits {
			f.noteCopy(item.Value, visible)
		}
	}
	if !e.Type.IsPointer() {
		return
	}
	switch e = e.WithoutCasts(); e.Kind {
	case syntax.Constant:
		f.MakesNull = f.MakesNull || visible
	case syntax.Conditional:
		f.noteCopy(cmp.Or(e.Y, e.X), visible)
		f.noteCopy(e.Z, visible)
	case syntax.Binary:
		f.noteCopy(e.X, visible)
	case syntax.AddressOf, syntax.Decay:
		if e.X.Kind == syntax.Index {
			f.noteCopy(e.X.X, visible)
		} else if v := cmp.Or(semantics.RootVariable(e.X), e.X.Var); v != nil && v.Storage != syntax.Static {
			f.LeaksLocal = true
		}
	}
}
