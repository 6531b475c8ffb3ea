package survey

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/syntax"
)

func (d *digester) definition(f *Function) {
	d.digest(d.heads[f.ID])
	if !f.HasCode() {
		return
	}
	d.function, d.firstSeen = f, false
	d.text(f.Body.Span.Text())
	d.numbers(int64(len(f.Params)))
	each(d, slices.Concat(f.Params, f.Locals), func(v *syntax.Variable) {
		d.digest(d.declarations[v.ID])
		d.span(v.Span)
	})
	each(d, f.Computed, d.text)
	d.stmt(f.Body)
	d.function = nil
}

// span writes a place as seen from the function in hand.
func (d *digester) span(s syntax.Span) {
	d.numbers(int64(s.Origin), int64(s.End-s.Start))
	if f := d.function; f != nil && s.File == f.Body.Span.File {
		d.numbers(int64(s.Start - f.Body.Span.Start))
	} else if f != nil && s.File != nil {
		// It was included in the middle of the body.
		d.text(s.File.Abs)
		d.text(s.Text())
		d.numbers(int64(s.Start))
	}
}

func (d *digester) extent(at syntax.Extent) {
	if d.function != nil {
		d.numbers(int64(d.function.Position(at)))
	}
}

func (d *digester) stmt(s *syntax.Stmt) {
	if s == nil {
		d.numbers(-1)
		return
	}
	d.numbers(int64(s.Kind), s.Low, s.High)
	d.text(s.Label)
	d.span(s.Span)
	d.extent(s.Expanded)
	d.expr(s.Expr)
	d.expr(s.Post)
	each(d, s.Exprs, d.expr)
	each(d, s.Vars, d.variable)
	if s.AsmParts != nil {
		each(d, s.Outputs, d.expr)
		each(d, s.Labels, d.text)
		d.flags(s.ClobbersMemory)
	}
	d.stmt(s.Init)
	d.stmt(s.Body)
	d.stmt(s.Else)
	each(d, s.List, d.stmt)
}

// variable writes v where it is declared. A static one's initialiser has a digest of its own.
func (d *digester) variable(v *syntax.Variable) {
	d.digest(d.declarations[v.ID])
	if v.Storage != syntax.Static {
		d.expr(v.Init)
	}
}

func (d *digester) expr(e *syntax.Expr) {
	if e == nil {
		d.numbers(-1)
		return
	}
	d.number(e)
	d.numbers(int64(e.Kind), int64(e.Op), e.Value)
	d.flags(e.Implicit, e.Known, e.Layout, e.Guarded)
	d.typed(e.Type)
	d.span(e.Span)
	d.extent(e.Expanded)
	switch {
	case e.Kind == syntax.StringLiteral:
		d.text(e.StringValue())
	case e.Kind == syntax.CompoundLiteral:
		d.variable(e.Var)
	case e.Var != nil:
		d.digest(d.declarations[e.Var.ID])
	case e.Func != nil:
		d.digest(d.heads[e.Func.ID])
	case e.Field != nil:
		d.field(e.Field)
	case e.Kind == syntax.Call:
		each(d, d.program.Targets(e), func(f *Function) { d.digest(d.heads[f.ID]) })
	}
	d.expr(e.X)
	d.expr(e.Y)
	d.expr(e.Z)
	if e.ExprParts != nil {
		each(d, e.Args, d.expr)
		each(d, e.Inits, func(item syntax.Init) {
			d.numbers(item.Offset, item.Count)
			d.expr(item.Value)
		})
		d.stmt(e.Body)
		d.text(e.Label)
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
	d.numbers(int64(e.ID - d.FirstExpr[f.ID]))
}
