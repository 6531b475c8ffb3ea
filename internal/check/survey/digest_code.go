package survey

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/stable"
	"github.com/ptsannotate/ptsannotate/syntax"
)

func (d *digester) definition(f *Function) {
	d.Add(d.heads[f.ID])
	if !f.HasCode() {
		return
	}
	d.function, d.firstSeen = f, false
	d.Text(f.Body.Span.Text())
	d.Numbers(int64(len(f.Params)))
	stable.Each(&d.Hasher, slices.Concat(f.Params, f.Locals), func(v *syntax.Variable) {
		d.Add(d.declarations[v.ID])
		d.span(v.Span)
	})
	stable.Each(&d.Hasher, f.Computed, d.Text)
	d.stmt(f.Body)
	d.function = nil
}

// span writes a place as seen from the function in hand.
func (d *digester) span(s syntax.Span) {
	d.Numbers(int64(s.Origin), int64(s.End-s.Start))
	if f := d.function; f != nil && s.File == f.Body.Span.File {
		d.Numbers(int64(s.Start - f.Body.Span.Start))
	} else if f != nil && s.File != nil {
		// It was included in the middle of the body.
		d.Text(s.File.Abs)
		d.Text(s.Text())
		d.Numbers(int64(s.Start))
	}
}

func (d *digester) extent(at syntax.Extent) {
	if d.function != nil {
		d.Numbers(int64(d.function.Position(at)))
	}
}

func (d *digester) stmt(s *syntax.Stmt) {
	if s == nil {
		d.Numbers(-1)
		return
	}
	d.Numbers(int64(s.Kind), s.Low, s.High)
	d.Text(s.Label)
	d.span(s.Span)
	d.extent(s.Expanded)
	d.expr(s.Expr)
	d.expr(s.Post)
	stable.Each(&d.Hasher, s.Exprs, d.expr)
	stable.Each(&d.Hasher, s.Vars, d.variable)
	if s.AsmParts != nil {
		stable.Each(&d.Hasher, s.Outputs, d.expr)
		stable.Each(&d.Hasher, s.Labels, d.Text)
		d.Flags(s.ClobbersMemory)
	}
	d.stmt(s.Init)
	d.stmt(s.Body)
	d.stmt(s.Else)
	stable.Each(&d.Hasher, s.List, d.stmt)
}

// variable writes v where it is declared. A static one's initialiser has a digest of its own.
func (d *digester) variable(v *syntax.Variable) {
	d.Add(d.declarations[v.ID])
	if v.Storage != syntax.Static {
		d.expr(v.Init)
	}
}

func (d *digester) expr(e *syntax.Expr) {
	if e == nil {
		d.Numbers(-1)
		return
	}
	d.number(e)
	d.Numbers(int64(e.Kind), int64(e.Op), e.Value)
	d.Flags(e.Implicit, e.Known, e.Layout, e.Guarded)
	d.typed(e.Type)
	d.span(e.Span)
	d.extent(e.Expanded)
	switch {
	case e.Kind == syntax.StringLiteral:
		d.Text(e.StringValue())
	case e.Kind == syntax.CompoundLiteral:
		d.variable(e.Var)
	case e.Var != nil:
		d.Add(d.declarations[e.Var.ID])
	case e.Func != nil:
		d.Add(d.heads[e.Func.ID])
	case e.Field != nil:
		d.field(e.Field)
		if destructor := d.program.Destructor(e); destructor != nil {
			d.Add(d.heads[destructor.ID])
		}
	case e.Kind == syntax.Call:
		stable.Each(&d.Hasher, d.program.Targets(e), func(f *Function) { d.Add(d.heads[f.ID]) })
	}
	d.expr(e.X)
	d.expr(e.Y)
	d.expr(e.Z)
	if e.ExprParts != nil {
		stable.Each(&d.Hasher, e.Args, d.expr)
		stable.Each(&d.Hasher, e.Inits, func(item syntax.Init) {
			d.Numbers(item.Offset, item.Count)
			d.expr(item.Value)
		})
		d.stmt(e.Body)
		d.Text(e.Label)
	}
}

// number writes the ID of e, counted from its function's first.
func (d *digester) number(e *syntax.Expr) {
	f := d.function
	if f == nil {
		return
	}
	if !d.firstSeen {
		d.FirstExpr[f.ID], d.firstSeen = e.ID, true
	}
	d.Owner[e.ID] = f.ID
	d.Numbers(int64(e.ID - d.FirstExpr[f.ID]))
}

// WriteExpansions writes how the macros in f spell their expressions, which its digest leaves out.
func (f *Function) WriteExpansions(h *stable.Hasher) {
	syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		if e.Span.Origin == syntax.MacroBody {
			h.Text(e.Source())
		}
		return e.Span.Origin != syntax.MacroBody
	}}.WalkStmt(f.Body)
}
