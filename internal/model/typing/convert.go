package typing

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Convert returns the filter for giving the value of e the type to. It stays
// where the types prove the result right, and where the program visibly takes
// one thing for another, which it then allows elsewhere too. Set isStored if the value comes straight from memory.
func (tb *Table) Convert(e *syntax.Expr, to *syntax.Type, isStored bool) objects.Move {
	if tb.Ignore || !to.IsPointer() || e.IsZero() {
		return objects.Move{}
	}
	want := tb.Of(to.Elem)
	filter := objects.Move{Kind: objects.ToType, Pointee: want}
	if want == Void || e.Type.IsPointer() && tb.Of(e.Type.Elem) == want {
		return objects.Move{}
	}
	if want == Numbers && to.Elem.Size == 1 && !isStored && showsBytes(uncast(e).Type) && uncast(e).Kind != syntax.Call {
		if filter.Kind = objects.ToBytes; uncast(e).Type.Elem.Kind == syntax.VoidType {
			filter.Kind = objects.ToBytesOfAny
		}
		return filter
	}
	if !tb.IsRecord(want) {
		if e.Type.IsPointer() && e.Type.Elem.Kind == syntax.VoidType && want != Code {
			if isStored && want != Numbers {
				filter.Kind = objects.ToStoredType
			}
			return filter
		}
		return objects.Move{}
	}
	source := uncast(e)
	if from, ok := containerOf(source); ok {
		// The head of a list is taken for a member too, and only compared or converted back.
		if member := from.Member.Type.Elem; tb.IsLink(member) {
			tb.allow(want, standIn{tb.Of(member), from.Offset})
			return objects.Move{}
		}
		return filter
	}
	known := objects.Move{Kind: objects.ToKnownType, Pointee: want}
	if isStored && (!source.Type.IsPointer() || source.Type.Elem.Size < 0) {
		return objects.Move{Kind: objects.ToStoredType, Pointee: want}
	}
	if !source.Type.IsPointer() {
		return filter
	}
	from, target := elementOf(source.Type.Elem), elementOf(to.Elem)
	isNamed := source.Kind == syntax.AddressOf && source.X.Kind != syntax.Index || source.Kind == syntax.Decay
	switch {
	case isConstantStep(source):
		return objects.Move{}
	case from.Size < 0 || from.Size == 1 && !isRecord(from) && !isNamed:
		return filter
	case target.Size < 0:
		tb.records[want].isHandle = true
		return objects.Move{}
	case !isRecord(from):
		return objects.Move{}
	case from.Kind == syntax.UnionType && tb.extends(from, target):
		return known
	case tb.extends(from, target):
		return objects.Move{}
	case !tb.extends(target, from):
		tb.allow(want, standIn{other: tb.Of(from)})
		return objects.Move{Kind: objects.ToStart, Pointee: want}
	case isNamed && (source.X.Field == nil || !source.X.Field.InUnion):
		return objects.Move{}
	default:
		return known
	}
}

// UnionMember returns the filter for the address of a member of a union.
func (tb *Table) UnionMember(member *syntax.Type) objects.Move {
	if tb.Ignore || !isRecord(member) {
		return objects.Move{}
	}
	return objects.Move{Kind: objects.ToKnownType, Pointee: tb.Of(member)}
}

// VariableArgument returns the filter for va_arg, which reads one of many arguments.
func (tb *Table) VariableArgument(t *syntax.Type) objects.Move {
	if isRecord(t) {
		return tb.UnionMember(t) // its value is its address
	}
	if tb.Ignore || !t.IsPointer() || tb.Of(t.Elem) == Void {
		return objects.Move{}
	}
	if tb.Of(t.Elem) == Numbers && t.Elem.Size > 1 {
		return objects.Move{Kind: objects.ToType, Pointee: Numbers} // it may point to a struct's first member
	}
	return objects.Move{Kind: objects.ToStoredType, Pointee: tb.Of(t.Elem)}
}

// uncast looks through the casts to void *, char * and integers that a conversion goes by.
func uncast(e *syntax.Expr) *syntax.Expr {
	for e.Kind == syntax.Cast && (!e.Type.IsPointer() || e.Type.Elem.Size <= 1 && !isRecord(e.Type.Elem)) {
		e = e.X
	}
	return e
}

func isConstantStep(e *syntax.Expr) bool {
	if e.Kind != syntax.Binary || e.Op != syntax.Add || !e.Y.WithoutCasts().Known {
		return false
	}
	base := uncast(e.X).Type
	return base.IsPointer() && isRecord(base.Elem)
}

// A Container is a constant step back, in bytes, from a pointer to a member.
type Container struct {
	Member *syntax.Expr
	Offset int64
}

func containerOf(e *syntax.Expr) (Container, bool) {
	if e.Kind != syntax.Binary || e.Op != syntax.Sub || e.Type.IsPointer() && e.Type.Elem.Size > 1 {
		return Container{}, false
	}
	step := e.Y.WithoutCasts()
	return Container{uncast(e.X), step.Value}, step.Known && uncast(e.X).Type.IsPointer()
}

// ListEntry reports whether converting e to a pointer to t is container_of on what may be the link of a list.
func (tb *Table) ListEntry(e *syntax.Expr, t *syntax.Type) (Container, bool) {
	from, ok := containerOf(uncast(e))
	return from, ok && !tb.Ignore && isRecord(t) && tb.IsLink(from.Member.Type.Elem)
}

// IsLink reports whether a member of type t may be the link of a list. A void * may be anything.
func (tb *Table) IsLink(t *syntax.Type) bool {
	return t.Kind == syntax.VoidType || t.IsPointer() ||
		slices.ContainsFunc(t.Fields, func(f *syntax.Field) bool { return f.Type.IsPointer() && tb.Of(f.Type.Elem) == tb.Of(t) })
}

func (tb *Table) allow(want Pointee, s standIn) {
	if r := &tb.records[want]; tb.IsRecord(s.other) && !slices.Contains(r.standIns, s) {
		r.standIns = append(r.standIns, s)
	}
}

// showsBytes reports whether a char pointer that is made from a t may be meant for the bytes of pointers.
func showsBytes(t *syntax.Type) bool {
	return t.IsPointer() && (t.Elem.Kind == syntax.VoidType || t.Elem.IsPointer() || isRecord(elementOf(t.Elem)))
}
