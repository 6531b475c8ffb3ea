package assign

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A reference is an lvalue: a local, or memory at an offset from where base points.
type reference struct {
	local  *syntax.Variable
	base   Node
	offset int64
	member *syntax.Field
	holder *syntax.Type // that declares the member
	// union is the outermost one on the way, which starts at unionOffset.
	union       *syntax.Type
	unionOffset int64
	isOperand   bool // of arithmetic that no pointer survives
}

func (x *extractor) reference(e *syntax.Expr) reference {
	switch e.Kind {
	case syntax.VariableRef:
		if x.locals[e.Var] != nil {
			return reference{local: e.Var}
		}
		return reference{base: x.variable(e.Var)}
	case syntax.StringLiteral:
		return reference{base: x.Constant(x.space.At(x.Names.String(e), signatures.Anywhere))}
	case syntax.CompoundLiteral:
		if e.Var.Storage != syntax.Static {
			x.declare(e.Var)
		}
		return x.reference(&syntax.Expr{Kind: syntax.VariableRef, Var: e.Var})
	case syntax.Deref:
		return reference{base: x.value(e.X)}
	case syntax.Index:
		return reference{base: x.step(e.X, syntax.Add, e.Y, false)}
	case syntax.Arrow:
		return x.orHeads(e, reference{base: x.value(e.X)}.field(e.X.Type.Elem, e.Field))
	case syntax.Member:
		holder := x.reference(e.X)
		if e.Type.IsPointer() && e.X.Type.Size <= maxLinkWords*x.word {
			x.holders[e] = holder
		}
		return x.orHeads(e, holder.field(e.X.Type, e.Field))
	default:
		// The value of a struct or a function is its address.
		return reference{base: x.value(e)}
	}
}

func (r reference) field(holder *syntax.Type, f *syntax.Field) reference {
	if f.InUnion && r.union == nil {
		r.union, r.unionOffset = holder, r.offset
	}
	r.offset, r.member, r.holder = r.offset+f.Offset, f, holder
	return r
}

func (x *extractor) address(r reference) Node {
	if r.local != nil {
		return x.variable(r.local)
	}
	n := x.move(r.base, objects.MemberMove(&syntax.Field{Offset: r.offset}))
	if last := len(x.ops) - 1; n != r.base && last >= 0 && x.ops[last].Defines() == n {
		x.ops[last].Field = r.member
	}
	return n
}

func (x *extractor) access(r reference, t *syntax.Type) Access {
	a := Access{Offset: r.offset, Size: t.Size, Member: x.member(r), InUnion: r.union != nil}
	switch {
	case t.Size <= 0:
		a.Size = signatures.Unbounded
	case t.Kind == syntax.IntegerType && (r.member == nil || r.union != nil):
		a.Shape = Integer
	case t.Kind == syntax.IntegerType:
		a.Shape = IntegerMember
	case t.IsPointer():
		a.Shape, a.Incomplete = x.shapeOf(t.Elem), t.Elem.Size < 0
		if a.InUnion {
			a.Variant = x.variantOf(t.Elem)
			if isCodePointer(t) && slices.ContainsFunc(r.union.Fields, isVoidPointer) && len(r.union.Fields) == 2 {
				x.madeFromAny[x.signatureOf(t.Elem)] = true
			}
		}
	}
	return a
}

func (x *extractor) shapeOf(pointee *syntax.Type) Shape { return ShapeOf(x.Types.Of(pointee)) }

// isCopied reports whether the value of r is its address, from which the
// receiver copies it. So it is for a character too, which may be a byte of a pointer.
func isCopied(r reference, t *syntax.Type) bool {
	return t.IsAggregate() || isRaw(t) && (r.member == nil || t.Size > 1)
}

func (x *extractor) load(r reference, t *syntax.Type) Node {
	switch {
	case r.local != nil:
		return x.get(x.locals[r.local])
	case isCopied(r, t) || t.Kind == syntax.FunctionType:
		return x.address(r)
	case r.base == 0 || !x.isWord(t):
		return 0
	}
	access := x.access(r, t)
	if _, isNamed := x.LocationOf(r.base); access.Shape == Integer && (r.isOperand || r.union != nil && !t.Unsigned) && !isNamed && !x.makesPointers && !x.Types.Ignore {
		access.Shape = PlainInteger
	}
	n := x.define(Op{Kind: Load, Src: r.base, Access: access, Field: r.member})
	x.copy(n, x.integerOnly(t))
	return n
}

// store keeps plain numbers out of memory: a pointer that shares a union or a
// cell of inexact offset with an integer would otherwise always be unknown.
func (x *extractor) store(r reference, t *syntax.Type, value Node) {
	switch {
	case r.local != nil:
		x.set(r.local, value)
		return
	case isCopied(r, t) && value != 0 && (!t.IsAggregate() || x.hasRoomForPointer(t)):
		x.block(x.address(r), value, t.Size)
		return
	case !x.isWord(t):
		value = 0
	case t.Kind == syntax.IntegerType:
		value = x.addresses(value)
	}
	if r.base != 0 {
		x.emit(Op{Kind: Store, Dst: r.base, Src: value, Access: x.access(r, t), Field: r.member})
	}
}

func (x *extractor) read(pointer Node, access Access) Node {
	if pointer == 0 {
		return 0
	}
	return x.define(Op{Kind: Load, Src: pointer, Access: access})
}

func (x *extractor) write(pointer, value Node, access Access) {
	if pointer != 0 {
		x.emit(Op{Kind: Store, Dst: pointer, Src: value, Access: access})
	}
}

// fill puts value in every pointer of the size bytes at pointer.
func (x *extractor) fill(pointer, value Node, size int64) {
	x.write(pointer, value, Access{Size: size})
}

func (x *extractor) block(to, from Node, size int64) {
	if size < 0 || size > signatures.Unbounded {
		size = signatures.Unbounded
	}
	if to != 0 && from != 0 && size > 0 {
		x.emit(Op{Kind: Block, Dst: to, Src: from, Access: Access{Size: size}})
	}
}

// storeNumber deals with an assignment e to an integer behind a pointer. Every
// pointer in a tagged value is read as its integer too, so after any arithmetic
// the pointers would point anywhere. Only a plain copy keeps them pointers.
func (x *extractor) storeNumber(e *syntax.Expr, r reference, value Node) bool {
	t := e.X.Type
	_, isNamed := x.LocationOf(r.base)
	if x.Types.Ignore || isNamed || r.base == 0 || t.Kind != syntax.IntegerType || !x.isWord(t) || r.union == nil && r.member != nil {
		return false
	}
	isAddress, isComputed := false, e.Op != syntax.NoOp
	x.conversions.definitionsOf(x.body.Func).eachTerm(e.Y, func(term *syntax.Expr) {
		isAddress = isAddress || term.Kind == syntax.Cast && term.X.Type.IsPointer() && term.Type.Kind == syntax.IntegerType
		isComputed = isComputed || term.Op != syntax.NoOp
	})
	// Setting or clearing the low bits of a pointer in place keeps it one.
	if isAddress || r.union == nil && !isComputed || (e.Op == syntax.BitAnd || e.Op == syntax.BitOr) && isConstant(e.Y) && (t.Unsigned || r.union == nil || x.makesPointers) {
		return false
	}
	access := x.access(r, t)
	access.Shape = PlainInteger
	x.emit(Op{Kind: Store, Dst: r.base, Src: x.addresses(value), Access: access, Field: r.member})
	if from, ok := x.unionLoads[e.Y]; ok && e.Op == syntax.NoOp && (r.union == nil || x.Types.Of(r.union) == x.Types.Of(from.union) && r.offset-r.unionOffset == from.offset-from.unionOffset) {
		x.block(x.address(r), x.address(from), t.Size)
	}
	return true
}

// hasRoomForPointer reports whether an aggregate has a member as wide as a pointer, or an array that is.
func (x *extractor) hasRoomForPointer(t *syntax.Type) bool {
	if t.Kind == syntax.ArrayType && !t.Elem.IsAggregate() || !t.IsAggregate() {
		return t.Size >= x.word || t.Size < 0
	}
	return x.Types.Ignore || t.Elem != nil && x.hasRoomForPointer(t.Elem) ||
		slices.ContainsFunc(t.Fields, func(f *syntax.Field) bool { return x.hasRoomForPointer(f.Type) })
}

func isVoidPointer(f *syntax.Field) bool {
	return f.Type.IsPointer() && f.Type.Elem.Kind == syntax.VoidType
}
