package treewalk

import (
	"cmp"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/lattice"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/model/linker"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// rvalue is the function of the paper's Figure 5. It applies the effects of e
// and returns its gen set: the targets of its value. An integer's value is
// Number, Null for zero, or the addresses that it was made from.
func (w *walker) rvalue(e *syntax.Expr) set {
	if !w.State.Live {
		return dataflow.Empty
	}
	w.Budget.Steps++
	w.JoinCases()
	value := w.evaluate(e)
	if e.Type.IsPointer() && len(w.Sets.Locations(value)) > 1 && w.Is(e, outline.Retyped) && w.IsBounded() {
		value = w.Pre.Meet(e, value)
	}
	if w.Is(e, outline.Loaded) {
		w.log.Observe(w.log.Loaded, e, w.ToRecord(value))
	}
	if w.Is(e, outline.Dereferenced) && w.State.Live {
		return w.dereference(e, value)
	}
	return value
}

func (w *walker) evaluate(e *syntax.Expr) set {
	switch e.Kind {
	case syntax.Constant:
		if e.IsZero() {
			return dataflow.Null
		}
		return dataflow.Number
	case syntax.VariableRef, syntax.Deref, syntax.Index, syntax.Member, syntax.Arrow, syntax.CompoundLiteral:
		return w.contents(e)
	case syntax.AddressOf, syntax.Decay:
		return w.address(e)
	case syntax.FunctionRef:
		return w.function(e.Func)
	case syntax.LabelAddress:
		return w.label()
	case syntax.Cast:
		return w.cast(e)
	case syntax.Unary:
		return w.unary(e)
	case syntax.Binary:
		if e.Type.Size < w.Word && !w.Is(e, outline.Unstable) && !w.LoadsAreSites {
			return dataflow.Number
		}
		x, y := w.operandPair(e.X, e.Y)
		return w.arithmetic(e, x, y)
	case syntax.LogicalAnd, syntax.LogicalOr:
		w.State = w.Merge(w.condition(e))
		return dataflow.Number
	case syntax.Conditional:
		return w.conditional(e)
	case syntax.Comma:
		w.fullExpression(e.X)
		return w.rvalue(e.Y)
	case syntax.Assign:
		return w.assignment(e)
	case syntax.PreStep, syntax.PostStep:
		return w.step(e)
	case syntax.Call:
		return w.call(e)
	case syntax.InitList:
		return w.initList(e)
	case syntax.StatementExpr:
		value := w.statementExpression(e)
		if w.Staged && w.Pre.Pieces[e] && w.State.Live {
			return w.roots.NewIfFresh(e, w.Pre.ValueLike(e, value), nil)
		}
		return value
	case syntax.VaArg:
		return w.nextArgument(e)
	case syntax.StringLiteral:
		return dataflow.Number
	default:
		return w.unreadable(e)
	}
}

// contents is the value of an lvalue.
func (w *walker) contents(e *syntax.Expr) set {
	if e.Kind == syntax.VariableRef && outline.IsRegister(e.Var) {
		p := layout.Place{Register: e.Var}
		value := w.Load(p, e.Type)
		w.reasons.Load(w.reasons.Mark(), e, p, value)
		return value
	}
	if e.Kind == syntax.Member && !semantics.IsLvalue(e.X) {
		return w.memberOfValue(e)
	}
	mark := w.reasons.Mark()
	p := w.lvalue(e)
	if e.Type.Kind == syntax.FunctionType {
		return p.Pointer
	}
	value := w.current(e, p)
	w.reasons.Load(mark, e, p, value)
	return value
}

// current is what the lvalue e, which lies at p, holds now.
func (w *walker) current(e *syntax.Expr, p layout.Place) set {
	if !w.State.Live || e.Type.Kind == syntax.VoidType {
		return dataflow.Empty
	}
	if p.Register != nil {
		return w.Load(p, e.Type)
	}
	if value, ok := w.RecallPath(e); ok {
		return value
	}
	return w.WithoutCheckedFaults(e, w.Resolved(e, w.Load(p, e.Type)))
}

// address is the value of &x, or of an array used as a pointer.
func (w *walker) address(e *syntax.Expr) set {
	p := w.lvalue(e.X)
	if p.Register != nil {
		return w.AddressOf(w.Names.Variable(p.Register)) // only a query takes it
	}
	if w.IsWide(p.Pointer) {
		return w.Pre.ValueLike(e, p.Pointer)
	}
	if linker.MayBeAbsent(e.X) {
		p.Pointer = w.Sets.Union(p.Pointer, dataflow.Null)
	}
	p.Pointer = w.Move(p.Pointer, lattice.MemberAt(p.Offset))
	if e.Kind == syntax.Decay {
		return w.Move(p.Pointer, objects.DecayMove(e.X))
	}
	return p.Pointer
}

func (w *walker) function(f *syntax.Function) set {
	value := w.AddressOf(w.Names.Function(f))
	if f.Traits.Weak && f.Body == nil {
		return w.Sets.Union(value, dataflow.Null)
	}
	return value
}

func (w *walker) label() set {
	return w.function(cmp.Or(w.frame.Function, w.frame.labelOwner))
}

func (w *walker) conditional(e *syntax.Expr) set {
	r := w.Reserve()
	var whenTrue, whenFalse machine.State
	if e.Y == nil {
		value := w.fullExpression(e.X)
		whenTrue, whenFalse = w.split(e.X, value)
		w.State = whenTrue
		w.SetRegister(r, w.convert(w.NotNull(value), e.X.Type, e.Type))
	} else {
		whenTrue, whenFalse = w.condition(e.X)
		w.State = whenTrue
		w.SetRegister(r, w.fullExpression(e.Y))
	}
	whenTrue, w.State = w.State, whenFalse
	w.SetRegister(r, w.fullExpression(e.Z))
	w.State = w.Merge(whenTrue, w.State)
	return w.Release(r)
}

func (w *walker) statementExpression(e *syntax.Expr) set {
	list := e.Body.List
	if len(list) == 0 || e.Type.Kind == syntax.VoidType {
		w.statement(e.Body)
		w.JoinCases()
		return dataflow.Empty
	}
	r := w.Reserve()
	w.inScope(e.Body, func() {
		for _, s := range list[:len(list)-1] {
			w.statement(s)
		}
		last := list[len(list)-1]
		for ; last.Kind == syntax.Labeled; last = last.Body {
			w.arrive(last.Label)
		}
		if last.Kind == syntax.ExprStmt {
			w.SetRegister(r, w.fullExpression(last.Expr))
		} else {
			w.statement(last)
			w.JoinCases()
			w.SetRegister(r, dataflow.Unknown)
		}
	})
	w.JoinCases()
	return w.Release(r)
}

// memberOfValue is a member of a struct that is in no object, such as a call's result.
func (w *walker) memberOfValue(e *syntax.Expr) set {
	whole, slots := w.rvalue(e.X), w.Layouts.Of(e.X.Type)
	if w.IsInherited(whole) && !e.Type.IsAggregate() {
		return w.Pre.ValueOf(e)
	}
	return w.BySlot(e.Type, func(part layout.Slot) set {
		region := signatures.Place{Offset: e.Field.Offset}.Region(1).Within(part.Region)
		value := dataflow.Empty
		for i, s := range slots {
			if s.Region.Overlaps(region) {
				value = w.Sets.Union(value, w.Sets.Part(whole, i, len(slots)))
			}
		}
		return w.AsType(w.Sets.Union(value, w.plainPart(part)), part, true)
	})
}

// plainPart is what a part that is no pointer may hold besides addresses.
func (w *walker) plainPart(part layout.Slot) set {
	if part.IsPointer() || part.Region.Size >= w.Word {
		return dataflow.Empty
	}
	return dataflow.Number
}

// nextArgument is va_arg. A va_list holds all the extra arguments in its first word.
func (w *walker) nextArgument(e *syntax.Expr) set {
	list := w.rvalue(e.X)
	value := w.Read(layout.Place{Pointer: list}, w.PointerSlot())
	if w.IsInherited(value) {
		return w.Resolved(e, w.Inherited)
	}
	if e.Type.IsPointer() {
		value = w.Sets.Replace(value, dataflow.Uninitialized, dataflow.Empty)
		if w.HasAddress(value) || w.Sets.Has(value, dataflow.Null) {
			return w.Sets.Replace(value, dataflow.Number, dataflow.Empty)
		}
		return dataflow.Unknown
	}
	return w.Sets.Union(value, dataflow.Number)
}
