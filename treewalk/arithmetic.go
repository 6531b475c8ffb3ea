package treewalk

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

var (
	toAnywhere = objects.Move{Kind: objects.ToAnywhere}
	byAnyBytes = objects.Move{Kind: objects.ByElements, Bytes: 1}
)

func (w *walker) cast(e *syntax.Expr) set {
	if semantics.IsSentinel(e) {
		return dataflow.Mark
	}
	operand := w.rvalue(e.X)
	value := w.convert(operand, e.X.Type, e.Type)
	if !e.Type.IsPointer() || e.X.Type.Kind != syntax.IntegerType {
		return value
	}
	if w.IsWide(operand) {
		// The pre-analysis knows whether a plain number is among so many addresses.
		value = w.Pre.ValueOf(e)
	}
	if w.Sets.Has(operand, dataflow.Number) && w.IsUnknown(value) && !semantics.IsAddress(e.X) && !w.Quiet {
		w.log.NoteLoss(e, "makes a pointer of what may be a plain number, so it is unknown")
	}
	return value
}

// convert changes a value's type. An address stays an address in an integer, and a plain
// number that becomes a pointer is unknown.
func (w *walker) convert(value set, from, to *syntax.Type) set {
	switch conversion := semantics.ConversionOf(from, to, w.Word); {
	case conversion == semantics.ToTruth, conversion == semantics.Widens && value != dataflow.Null:
		return dataflow.Number
	case conversion == semantics.ToPointer:
		return w.Sets.Replace(value, dataflow.Number, dataflow.Unknown)
	case conversion == semantics.Truncates:
		// An address cut into pieces can only come back as unknown.
		w.Escape(value)
		return dataflow.Number
	case conversion == semantics.ToUnion:
		return w.Sets.Union(value, dataflow.Uninitialized)
	default:
		return value
	}
}

func (w *walker) unary(e *syntax.Expr) set {
	value := w.rvalue(e.X)
	if e.Op == syntax.Not || e.Type.Size < w.Word {
		return dataflow.Number
	}
	return w.Sets.Union(w.AddressesIn(value), dataflow.Number)
}

// arithmetic is the value of e, which applies e.Op to the values x and y. It
// serves compound assignments, ++ and -- too.
func (w *walker) arithmetic(e *syntax.Expr, x, y set) set {
	switch {
	case semantics.IsComparison(e):
		return dataflow.Number
	case e.X.Type.IsPointer() && e.Y != nil && e.Y.Type.IsPointer():
		return dataflow.Number
	case e.X.Type.IsPointer():
		return w.pointerSum(e, x, y)
	case e.Y != nil && e.Y.Type.Size < w.Word && y != dataflow.Number:
		return w.arithmetic(e, x, dataflow.Number)
	case !w.HasAddress(x) && !w.HasAddress(y), e.Type.Size < w.Word:
		return dataflow.Number
	case w.IsWide(x) || w.IsWide(y):
		return w.Pre.ValueOf(e)
	}
	value := w.movedAddresses(e, x, y)
	if value == dataflow.Empty || w.MayBePlain(x) && w.MayBePlain(y) || !semantics.AlwaysKeepsAddress(e.Op) {
		return w.Sets.Union(value, dataflow.Number)
	}
	return value
}

func (w *walker) pointerSum(e *syntax.Expr, pointer, index set) set {
	if w.IsWide(pointer) && w.Sets.Has(pointer, dataflow.NearNull) {
		return w.Pre.ValueOf(e) // a step back may come to null itself
	}
	if w.IsWide(pointer) {
		return w.Pre.ValueLike(e, pointer)
	}
	sum := w.Move(pointer, w.stepOf(e))
	if w.Sets.Has(pointer, dataflow.Null) && e.X.IsZero() {
		// (char *)0 + n is a way to write a cast.
		return w.Sets.Union(sum, w.Sets.Replace(index, dataflow.Number, dataflow.Unknown))
	}
	return sum
}

// stepOf is the move of a pointer sum or a subscript.
func (w *walker) stepOf(e *syntax.Expr) objects.Move {
	return objects.StepMove(e.X.Type, e.Op, e.Y, w.Is(e, outline.Recast) || semantics.SeeksHeader(e.X, e.Op, e.Y))
}

// movedAddresses is the addresses that an operation on integers may give.
func (w *walker) movedAddresses(e *syntax.Expr, x, y set) set {
	left, right := w.AddressesIn(x), dataflow.Empty
	keepsLeft, keepsRight := semantics.AddressesKept(e.Op, e.Y)
	if keepsRight {
		right = w.AddressesIn(y)
	}
	switch {
	case !keepsLeft, e.Op == syntax.Sub && !w.MayBePlain(y):
		return dataflow.Empty
	case e.Op == syntax.Add, e.Op == syntax.Sub:
		return w.Sets.Union(w.Move(left, objects.StepMove(e.X.Type, e.Op, e.Y, true)), w.Move(right, byAnyBytes))
	default:
		return w.Move(w.Sets.Union(left, right), toAnywhere)
	}
}
