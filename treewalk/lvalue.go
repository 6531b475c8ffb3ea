package treewalk

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// lvalue is the function of the paper's Figure 6. The paper's kill and change
// sets follow from the place that it returns: see machine.Machine.Write.
func (w *walker) lvalue(e *syntax.Expr) layout.Place {
	var p layout.Place
	switch e.Kind {
	case syntax.VariableRef:
		p = w.PlaceOf(e.Var)
	case syntax.CompoundLiteral:
		if e.Var.Storage == syntax.Static && w.frame.Function == nil {
			w.initialize(e.Var) // a static variable that comes before it may start as a copy
		} else if !w.Quiet {
			w.declare(e.Var)
		}
		p = w.PlaceOf(e.Var)
	case syntax.FunctionRef:
		p.Pointer = w.function(e.Func)
	case syntax.StringLiteral:
		p.Pointer = w.AddressOf(w.Names.String(e))
	case syntax.Deref:
		p.Pointer = w.rvalue(e.X)
	case syntax.Arrow:
		p = w.member(layout.Place{Pointer: w.rvalue(e.X)}, e.X.Type.Elem, e.Field)
	case syntax.Member:
		p = w.member(w.lvalue(e.X), e.X.Type, e.Field)
	case syntax.Index:
		p.Pointer, _ = w.operandPair(e.X, e.Y)
		if !w.IsWide(p.Pointer) {
			p.Pointer = w.Move(p.Pointer, w.stepOf(e))
		}
	default:
		// An array in a struct value, or code that could not be read.
		w.Escape(w.rvalue(e))
		p.Pointer = dataflow.UnknownNotNull
	}
	if p.Type = nil; e.Type.IsPointer() {
		p.Type = e.Type
	}
	return p
}

func (w *walker) member(p layout.Place, parent *syntax.Type, field *syntax.Field) layout.Place {
	p.Offset += field.Offset
	p.Field, p.Named = field, false
	p.InUnion = p.InUnion || field.InUnion && w.Layouts.MayHoldAddress(parent)
	return p
}
