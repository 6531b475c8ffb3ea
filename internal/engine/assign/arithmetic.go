package assign

import (
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

func (x *extractor) cast(e *syntax.Expr) Node {
	from, to := e.X.Type, e.Type
	if !e.IsZero() {
		x.convert(from, to)
	}
	switch conversion := semantics.ConversionOf(from, to, x.word); {
	case conversion == semantics.ToPointer && from.Kind == syntax.IntegerType:
		return x.retype(x.fromInteger(e), e.X, to)
	case conversion == semantics.ToUnion:
		temporary := x.start(x.Names.Hidden("union", e.ID))
		x.store(reference{base: temporary}, from, x.value(e.X))
		return temporary
	case conversion == semantics.Discards, conversion == semantics.ToTruth, to.Kind == syntax.FloatType && !isRaw(to), x.isWord(to) != x.isWord(from):
		if x.effects(e.X); e.IsZero() && x.isWord(to) {
			return x.null
		}
		return x.plain(to)
	default:
		return x.retype(x.recastValue(e.X, to.IsPointer() && from.IsPointer() && !sameSize(from.Elem, to.Elem)), e.X, to)
	}
}

// fromInteger is the cast e of an integer to a pointer.
func (x *extractor) fromInteger(e *syntax.Expr) Node {
	n, inner, mark := x.value(e.X), e.WithoutCasts(), x.Constant(signatures.MarkLocation)
	switch {
	case e.IsZero():
		return x.null
	case semantics.IsSentinel(e), isSentinel(e):
		return mark
	case inner.Kind != syntax.Constant && !x.isWord(inner.Type) && e.Type.Elem.Kind == syntax.VoidType:
		// Too narrow for an address, it is a number passed where a pointer would be.
		return x.join(x.null, mark)
	case !x.isWord(e.X.Type):
		return x.number
	case semantics.IsAddress(e.X):
		return n
	default:
		// Arithmetic that started from zero may have come to any number.
		return x.join(n, x.define(Op{Kind: When, Src: x.number, Guard: [2]Node{n, x.Constant(signatures.NearNullLocation)}}))
	}
}

// isSentinel reports whether a cast makes a plain void * of a constant in the
// first page. Containers hold those beside real pointers, and with no regard
// to order, every pointer that comes out of one would be unknown.
func isSentinel(cast *syntax.Expr) bool {
	const page = 4096
	n, pointee := cast.WithoutCasts(), cast.Type.Elem
	return pointee.Kind == syntax.VoidType && !pointee.Volatile && n.Kind == syntax.Constant && n.Known && -page < n.Value && n.Value < page
}

func sameSize(a, b *syntax.Type) bool { return a.Kind == b.Kind && a.Size == b.Size }

func (x *extractor) operator(e *syntax.Expr, recast bool) Node {
	switch {
	case e.Type.IsPointer() && e.Kind == syntax.Binary:
		return x.step(e.X, e.Op, e.Y, recast)
	case !x.isWord(e.Type) || !semantics.MayKeepAddress(e.Op) || e.X.Type.IsPointer():
		if x.effects(e.X, e.Y); (e.Op == syntax.Equal || e.Op == syntax.NotEqual) && x.body.Func != nil {
			x.noteHeadTest(e.X, e.Y)
			x.noteHeadTest(e.Y, e.X)
		}
		return x.plain(e.Type)
	default:
		if base := e.X.WithoutCasts().Type; e.Op == syntax.Add && base.IsPointer() {
			x.exposeMembers(reference{}, base.Elem)
		}
		return x.arithmetic(x.value(e.X), semantics.IsAddress(e.X), e.Op, e.Y)
	}
}

// step is pointer + index, or pointer - index.
func (x *extractor) step(pointer *syntax.Expr, op syntax.Op, index *syntax.Expr, recast bool) Node {
	var base Node
	if pointer.Kind == syntax.Cast && pointer.X.Type.IsPointer() && pointer.Type.Elem.Size == 1 && op == syntax.Sub && isConstant(index) {
		// container_of goes by a char pointer, but reads no bytes.
		base = x.value(pointer.X)
		x.record(pointer, base)
	} else {
		base = x.value(pointer)
	}
	if base == x.null && index.Kind != syntax.Constant && x.isWord(index.Type) {
		return x.join(x.value(index), x.number)
	}
	x.effects(index)
	recast = recast || semantics.SeeksHeader(pointer, op, index)
	step := x.stepMove(pointer.Type, op, index, recast)
	return x.move(x.beforeHeader(pointer, base, step), step)
}

// arithmetic is an operation on integers: an address in either stays in its object.
func (x *extractor) arithmetic(left Node, leftIsAddress bool, op syntax.Op, rightSide *syntax.Expr) Node {
	if rightSide == nil {
		return x.move(left, anywhere)
	}
	right, rightIsAddress := x.value(rightSide), semantics.IsAddress(rightSide)
	switch keepsLeft, keepsRight := semantics.AddressesKept(op, rightSide); {
	case !keepsLeft, op == syntax.Sub && rightIsAddress:
		return x.number
	case !keepsRight, right == x.number || right == x.null:
		right = 0
	case left == x.number || left == x.null:
		left = 0
	case leftIsAddress && !rightIsAddress:
		right = x.addresses(right)
	case rightIsAddress && !leftIsAddress:
		left = x.addresses(left)
	}
	return x.move(x.join(left, right), anywhere)
}

// addresses is n without its plain numbers.
func (x *extractor) addresses(n Node) Node {
	switch n {
	case 0, x.number:
		return 0
	case x.null:
		return n
	default:
		return x.define(Op{Kind: Address, Src: n})
	}
}

func scrambles(e *syntax.Expr) bool {
	switch e.Op {
	case syntax.Mul, syntax.Div, syntax.Rem, syntax.BitXor, syntax.ShiftLeft, syntax.ShiftRight:
		return true
	default:
		return false
	}
}

// stepMove gives a step the type of its elements, unless they are bytes or the result is cast to another.
func (x *extractor) stepMove(pointer *syntax.Type, op syntax.Op, index *syntax.Expr, recast bool) objects.Move {
	step := objects.StepMove(pointer, op, index, recast)
	if step.Kind == objects.ByElements && step.Bytes >= x.word && !recast && !x.Types.Ignore {
		step.Pointee = x.Types.Of(pointer.Elem)
	}
	return step
}
