package survey

import (
	"cmp"
	"math/bits"

	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Name stands for some memory: a variable, a member of any struct that has
// it, or whatever a pointer to some kind of scalar leads to. Names are hashes,
// so two may collide. Zero is no name.
type Name uint16

const (
	// Outside is written by code that we cannot see.
	Outside Name = iota + 1
	anyUnion
	anyPointer
	anyByte
	anyNumber
	firstHashed
)

// Names is a set of names.
type Names [nameCount / 64]uint64

// Has reports whether n is in the set.
func (s *Names) Has(n Name) bool { return s[n/64]&(1<<(n%64)) != 0 }

// Touches reports whether the set names the memory that key describes.
func (s *Names) Touches(key Key) bool { return s.Has(key.Name) || s.Has(key.class) }

// Shared returns a name that is in both sets, or 0.
func (s *Names) Shared(other *Names) Name {
	for i, word := range s {
		if both := word & other[i]; both != 0 {
			return Name(i*64 + bits.TrailingZeros64(both))
		}
	}
	return 0
}

func (s *Names) set(n Name) {
	if n != 0 {
		s[n/64] |= 1 << (n % 64)
	}
}

func (s *Names) setKey(key Key) {
	s.set(key.Name)
	s.set(key.class)
}

// add reports whether the set grew.
func (s *Names) add(more *Names) bool {
	var grown uint64
	for i, word := range more {
		grown |= word &^ s[i]
		s[i] |= word
	}
	return grown != 0
}

// Everything names all memory.
var Everything = func() *Names {
	var all Names
	for n := range Name(nameCount) {
		all.set(n)
	}
	return &all
}()

// A Key describes the memory that an lvalue designates.
type Key struct {
	Name  Name
	class Name // of the pointers that may lead to it, if its address is taken
}

// IsNamed reports whether the key is that of a variable or a member.
func (k Key) IsNamed() bool { return k.Name >= firstHashed }

// MayAlias reports whether the two keys may describe the same memory.
func (k Key) MayAlias(other Key) bool {
	return k.Name == other.Name || k.Name == 0 || other.Name == 0 || k.class == other.Name || k.Name == other.class
}

func hashed(h uint32) Name { return firstHashed + Name(h%uint32(nameCount-firstHashed)) }

func fieldName(f *syntax.Field) Name {
	if f.InUnion {
		return anyUnion
	}
	return hashed(mix(uint32(f.Offset), f.Name))
}

// mix is FNV-1a from a seed.
func mix(h uint32, name string) uint32 {
	for i := range len(name) {
		h = (h ^ uint32(name[i])) * 16777619
	}
	return h
}

// variableName goes by spelling and not by ID, which an edit elsewhere would change.
func variableName(v *syntax.Variable) Name {
	h := mix(uint32(v.Scope)+2166136261, v.Name)
	if v.Function != nil {
		h = mix(h, v.Function.Name)
	}
	return hashed(h)
}

func classOf(t *syntax.Type) Name {
	switch {
	case t.IsPointer():
		return anyPointer
	case t.Size <= 1:
		return anyByte
	default:
		return anyNumber
	}
}

// VariableKey describes a scalar variable.
func (p *Program) VariableKey(v *syntax.Variable) Key {
	key := Key{Name: p.names[v.ID]}
	if v.Addressed {
		key.class = classOf(v.Type)
	}
	return key
}

// FieldKey describes a scalar member.
func (p *Program) FieldKey(f *syntax.Field) Key {
	key := Key{Name: fieldName(f)}
	if p.exposed.Has(key.Name) {
		key.class = classOf(f.Type)
	}
	if len(p.overlaid) > 0 && f.Type.IsPointer() {
		key.Name = cmp.Or(p.overlaid[key.Name], key.Name)
	}
	return key
}

// PointeeKey describes a scalar of the type that is reached through a pointer.
func PointeeKey(t *syntax.Type) Key { return Key{Name: classOf(t)} }

// Key describes the scalar lvalue e.
func (p *Program) Key(e *syntax.Expr) Key {
	switch e.Kind {
	case syntax.VariableRef, syntax.CompoundLiteral:
		return p.VariableKey(e.Var)
	case syntax.Member, syntax.Arrow:
		for outer := e; outer.Kind == syntax.Member && outer.X.Field != nil; outer = outer.X {
			if outer.X.Field.InUnion {
				return Key{Name: anyUnion, class: classOf(e.Type)}
			}
		}
		return p.FieldKey(e.Field)
	default:
		return PointeeKey(e.Type)
	}
}

// setType adds every scalar of an object of type t.
func (p *Program) setType(s *Names, t *syntax.Type) {
	switch t.Kind {
	case syntax.ArrayType:
		p.setType(s, t.Elem)
	case syntax.StructType, syntax.UnionType:
		for _, f := range t.Fields {
			s.setKey(p.FieldKey(f))
			if f.Type.IsAggregate() {
				p.setType(s, f.Type)
			}
		}
	default:
		s.set(classOf(t))
	}
}

// noteExposure is a visitor that records the members that can be reached under another name.
func (p *Program) noteExposure(e *syntax.Expr) bool {
	if e.Kind == syntax.AddressOf && e.X.Field != nil {
		p.exposed.set(fieldName(e.X.Field))
	}
	if e.Kind == syntax.Cast && e.Type.IsPointer() && e.X.Kind == syntax.AddressOf {
		p.noteListHead(e.X.X.Type, e.Type.Elem)
	}
	return true
}

// noteListHead gives the links of a circular list's head the names of the node's that lie at their offsets.
func (p *Program) noteListHead(head, node *syntax.Type) {
	isLink := func(f *syntax.Field) bool { return f.Type.IsPointer() && f.Type.Elem == node && !f.InUnion }
	for _, own := range head.Fields {
		for _, link := range node.Fields {
			if head != node && isLink(own) && isLink(link) && own.Offset == link.Offset {
				p.overlaid[fieldName(own)] = fieldName(link)
			}
		}
	}
}

// Only returns the set of one name.
func Only(n Name) *Names {
	var s Names
	s.set(n)
	return &s
}

// WritesOf returns what any of the functions may write.
func WritesOf(functions []*Function) *Names {
	var s Names
	for _, f := range functions {
		s.add(&f.Writes)
		if !f.HasCode() && f.Model == nil {
			s.set(Outside)
		}
	}
	return &s
}
