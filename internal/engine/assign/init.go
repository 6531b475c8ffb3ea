package assign

import (
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// declare runs the initialiser of v, if it has one.
func (x *extractor) declare(v *syntax.Variable) {
	switch {
	case v.Init == nil:
	case v.Init.Kind == syntax.InitList:
		x.initList(x.Names.Variable(v), v.Init)
	case v.Init.Kind != syntax.StringLiteral:
		x.initialize(v, x.as(v.Init, v.Type))
	}
}

func (x *extractor) initialize(v *syntax.Variable, value Node) {
	if x.locals[v] != nil {
		x.set(v, value)
	} else {
		x.store(reference{base: x.variable(v)}, v.Type, value)
	}
}

// A part is a member or an element of an object that is being initialised. Its
// place stands for the same part in every element of the arrays on the way.
type part struct {
	place signatures.Place
	path  reference // the members since the last array
	typ   *syntax.Type
}

func (p part) element() part { return part{place: elementsOf(p.place, p.typ), typ: p.typ.Elem} }

func (p part) field(f *syntax.Field) part {
	return part{p.place.Member(f.Offset), p.path.field(p.typ, f), f.Type}
}

// initList sets the items of a list, and null in the pointers that it leaves out.
func (x *extractor) initList(o signatures.Object, list *syntax.Expr) {
	set, seen := map[signatures.Place]int64{}, map[int64]bool{}
	for _, item := range list.Inits {
		value, t := x.value(item.Value), item.Value.Type
		if value == 0 || value == x.number && !t.IsPointer() || item.Value.Kind == syntax.StringLiteral {
			continue
		}
		target := partAt(part{typ: list.Type}, item.Offset, t)
		if item.Count > 1 {
			target.place = target.place.Step(t.Size)
		}
		if !item.Value.IsZero() {
			x.convert(t, target.typ)
		}
		if target.typ.IsPointer() && value != x.null {
			x.seeAs(value, target.typ.Elem)
		}
		x.initPart(o, target, t, value)
		if t.IsPointer() && !seen[item.Offset] {
			seen[item.Offset] = true
			set[target.place]++
		}
	}
	pointersOf(part{typ: list.Type}, 1, func(p part, count int64) {
		if set[p.place] < count {
			x.initPart(o, p, p.typ, x.null)
		}
	})
}

func (x *extractor) initPart(o signatures.Object, p part, t *syntax.Type, value Node) {
	r := reference{base: x.Constant(x.space.At(o, p.place))}
	if !x.isWord(t) {
		x.store(r, t, value)
		return
	}
	access := x.access(p.path, t)
	if access.Offset = 0; !t.IsPointer() {
		value = x.addresses(value)
	}
	x.emit(Op{Kind: Store, Dst: r.base, Src: value, Access: access, Field: p.path.member})
}

// partAt finds the part at an offset in p that is like item.
func partAt(p part, offset int64, item *syntax.Type) part {
	for p.typ.IsAggregate() && (offset != 0 || !sameSize(p.typ, item)) {
		if p.typ.Kind == syntax.ArrayType {
			p = p.element()
			offset %= max(p.typ.Size, 1)
		} else if field := fieldAt(p.typ, offset); field != nil && !field.InUnion {
			p, offset = p.field(field), offset-field.Offset
		} else {
			return part{place: p.place.Member(offset), typ: item}
		}
	}
	return p
}

func elementsOf(place signatures.Place, array *syntax.Type) signatures.Place {
	if array.Size <= 0 {
		return place.Elements(array.Elem.Size, signatures.Unbounded)
	}
	return place.Elements(array.Elem.Size, array.Size)
}

func fieldAt(t *syntax.Type, offset int64) *syntax.Field {
	for _, field := range t.Fields {
		if offset >= field.Offset && (offset < field.Offset+field.Type.Size || field.OpenEnded) {
			return field
		}
	}
	return nil
}

// pointersOf visits each pointer in p, with how many pointers it stands for.
func pointersOf(p part, count int64, visit func(part, int64)) {
	switch t := p.typ; t.Kind {
	case syntax.PointerType:
		visit(p, count)
	case syntax.ArrayType:
		if t.Len <= 0 || t.Len > signatures.Unbounded/count {
			pointersOf(p.element(), signatures.Unbounded, visit)
		} else {
			pointersOf(p.element(), count*t.Len, visit)
		}
	default:
		for _, field := range t.Fields {
			pointersOf(p.field(field), count, visit)
		}
	}
}
