package assign

import (
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Member numbers a scalar member of a struct, the same in every unit. Zero is none.
type Member int32

type memberKey struct {
	name   string
	offset int64
	union  typing.Pointee // that declares it, or that it lies in
	shape  Shape          // of a pointer
}

type member struct {
	parent    Member // shares a union with it
	reachable bool   // a plain pointer may point to it
}

// member numbers the member that r names. Those that overlap in a union become one.
func (x *extractor) member(r reference) Member {
	if r.member == nil {
		return 0
	}
	key := memberKey{name: r.member.Name, offset: r.member.Offset}
	if t := r.member.Type; t.IsPointer() {
		key.shape = x.shapeOf(t.Elem)
	}
	if r.member.InUnion {
		key.union = x.Types.Of(r.holder)
	}
	m := x.memberAt(key)
	if r.union != nil {
		shared := x.memberAt(memberKey{offset: r.offset - r.unionOffset, union: x.Types.Of(r.union)})
		if a, b := x.classOf(m), x.classOf(shared); a != b {
			x.members[a].parent = b
			x.members[b].reachable = x.members[b].reachable || x.members[a].reachable
		}
	}
	if r.offset == 0 {
		x.members[x.classOf(m)].reachable = true
	}
	return m
}

func (x *extractor) memberAt(key memberKey) Member {
	if x.memberKeys[key] == 0 {
		x.memberKeys[key], x.members = Member(len(x.members)), append(x.members, member{})
	}
	return x.memberKeys[key]
}

// takeAddress notes that a plain pointer may point to r, and so to whatever starts there.
func (x *extractor) takeAddress(r reference, t *syntax.Type) {
	if !t.IsAggregate() && r.member != nil {
		m := x.member(r)
		x.members[x.classOf(m)].reachable = true
	}
	for _, field := range t.Fields {
		if field.Offset == 0 && r.member != nil {
			x.takeAddress(r.field(t, field), field.Type)
		}
	}
}

// exposeMembers notes that arithmetic on the address of a struct, as an integer, may lead to any pointer in it.
func (x *extractor) exposeMembers(r reference, t *syntax.Type) {
	for _, field := range t.Fields {
		if inner := r.field(t, field); field.Type.IsPointer() {
			x.takeAddress(inner, field.Type)
		} else {
			x.exposeMembers(inner, field.Type)
		}
	}
}

func (p *Program) classOf(m Member) Member {
	for p.members[m].parent != 0 {
		m = p.members[m].parent
	}
	return m
}

// Overlaid returns one number for all the members that may share bytes with m,
// and whether an access that names no member may touch them.
func (p *Program) Overlaid(m Member) (class Member, reachable bool) {
	class = p.classOf(m)
	return class, p.members[class].reachable
}

// notePun notes a conversion between pointers to different pointers, as in (void **)&p.
func (x *extractor) notePun(from, to *syntax.Type) {
	if from.IsPointer() && to.IsPointer() && from.Elem.IsPointer() && to.Elem.IsPointer() {
		if a, b := x.shapeOf(from.Elem.Elem), x.shapeOf(to.Elem.Elem); a != b {
			x.punned[a], x.punned[b] = true, true
		}
	}
}

// Punned returns AnyPointer for each shape that the program also accesses as another pointer.
func (p *Program) Punned(shape Shape) Shape {
	if p.punned[shape] {
		return AnyPointer
	}
	return shape
}

// IsPunned reports whether the program also accesses pointers of a shape as other pointers.
func (p *Program) IsPunned(shape Shape) bool { return p.punned[shape] }

func (x *extractor) variantOf(pointee *syntax.Type) Variant {
	switch {
	case pointee.Kind == syntax.IntegerType && pointee.Size == 1:
		return Text
	case pointee.Kind != syntax.FunctionType || len(pointee.Params) == 0:
		return AnyVariant
	}
	signature := x.signatureOf(pointee)
	if x.variants[signature] == AnyVariant {
		x.variants[signature] = Text + 1 + Variant(len(x.variants))
	}
	return x.variants[signature]
}
