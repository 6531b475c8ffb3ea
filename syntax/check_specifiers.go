package syntax

import (
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/ptsannotate/ptsannotate/internal/front/cparse"
	"github.com/ptsannotate/ptsannotate/internal/front/ctoken"
)

// specifiers are what the words before a declaration's declarators say.
type specifiers struct {
	typ        *Type // nil when it is that of the initialiser
	qualifiers qualifiers
	attributes attributes
	lengths    []*Expr                                     // what typeof evaluates, for a variable-length array
	count      [ctoken.AutoType - ctoken.Typedef + 1]uint8 // of each keyword
	untagged   bool                                        // typ is a struct or union without a tag, defined here
}

func (s *specifiers) has(keyword ctoken.Kind) bool { return s.count[keyword-ctoken.Typedef] > 0 }

func (q *qualifiers) note(kind ctoken.Kind) {
	q.constant = q.constant || kind == ctoken.Const || kind == ctoken.Constexpr
	q.volatile = q.volatile || kind == ctoken.Volatile
	q.atomic = q.atomic || kind == ctoken.Atomic
}

func (c *checker) specifiers(id cparse.ID) *specifiers {
	s, node, unknown := c.allSpecifiers.put(specifiers{}), c.node(id), false
	width := int64(-1) // of a _BitInt
	for i := node.First; i <= node.Last; {
		kind, next := c.tree.Kind(i), i+1
		s.qualifiers.note(kind)
		switch {
		case c.tree.AttributeEnd(i) != i:
			next = c.readAttributes(i, &s.attributes)
		case kind == ctoken.Alignas:
			s.attributes.aligned, next = max(s.attributes.aligned, c.sizeArgument(i+2)), c.tree.Skip(i+1)
		case kind == ctoken.Typeof, kind == ctoken.Atomic && c.tree.Kind(i+1) == ctoken.LParen:
			s.typ, next = c.typeOf(i, s), c.tree.Skip(i+1)
		case kind == ctoken.BitInt:
			width, next = c.sizeArgument(i+2), c.tree.Skip(i+1)
		case kind.IsTag():
			next = c.tagged(i, node.Last+1, s)
		case kind == ctoken.Identifier:
			if b := c.visible[ordinary][c.tree.Spelling(i)]; b != nil && b.isType() {
				s.typ = b.typ
			} else {
				c.report(i, "unknown type name %s%s", c.quote(i, i), missingHeaderHint)
				unknown = true
			}
		case ctoken.Typedef <= kind && kind <= ctoken.AutoType:
			s.count[kind-ctoken.Typedef]++
		}
		i = next
	}
	s.attributes.traits.NoReturn = s.attributes.traits.NoReturn || s.has(ctoken.Noreturn)
	if width >= 0 {
		s.typ = c.bitPrecise(max(width, 1), s.has(ctoken.Unsigned))
	}
	c.finishType(s, unknown)
	return s
}

func (c *checker) finishType(s *specifiers, unknown bool) {
	if s.typ == nil {
		s.typ = c.basicType(s)
	}
	switch {
	case s.typ != nil:
	case unknown:
		s.typ = c.invalid
	case s.has(ctoken.AutoType), s.has(ctoken.Auto) && c.tree.Dialect.C23:
		return
	case s.has(ctoken.Complex):
		s.typ = c.double
	default:
		s.typ = c.integer
	}
	if s.has(ctoken.Complex) && s.typ.isArithmetic() {
		s.typ = c.complexOf(s.typ)
	}
	s.typ = c.qualified(s.typ, s.qualifiers)
}

// basicType returns the type that keywords spell, or nil if there are none.
func (c *checker) basicType(s *specifiers) *Type {
	r := intRank
	switch longs := s.count[ctoken.Long-ctoken.Typedef]; {
	case s.has(ctoken.Void):
		return c.void
	case s.has(ctoken.Bool):
		return c.boolean
	case s.has(ctoken.Float):
		return c.float
	case s.has(ctoken.Double) && longs > 0:
		return c.longDouble
	case s.has(ctoken.Double):
		return c.double
	case s.has(ctoken.CharType) && !s.has(ctoken.Signed) && !s.has(ctoken.Unsigned):
		return c.char
	case s.has(ctoken.CharType):
		r = charRank
	case s.has(ctoken.Short):
		r = shortRank
	case s.has(ctoken.Int128):
		r = int128Rank
	case longs > 0:
		r += rank(min(longs, 2))
	case !s.has(ctoken.Int) && !s.has(ctoken.Signed) && !s.has(ctoken.Unsigned):
		return nil
	}
	if s.has(ctoken.Unsigned) {
		return c.unsigned[r]
	}
	return c.signed[r]
}

func (c *checker) typeOf(keyword int32, s *specifiers) *Type {
	id, parsed := c.tree.Nested[keyword+2]
	if !parsed {
		c.report(keyword, "%s needs an operand", c.quote(keyword, keyword))
		return c.invalid
	}
	var t *Type
	if c.node(id).Kind == cparse.TypeName {
		d := c.typeDeclarator(id)
		t, s.lengths = d.typ, append(s.lengths, d.lengths...)
	} else {
		e := c.expr(id)
		if t = e.Type; t.variablyModified() && !onlyReadsVariables(e) {
			s.lengths = append(s.lengths, c.discarded(e))
		}
	}
	if strings.Contains(c.tree.Spelling(keyword), "unqual") {
		return c.withoutQualifiers(t)
	}
	return t
}

func (c *checker) typeOperand(id cparse.ID) (*Type, bool) {
	if c.node(id).Kind != cparse.TypeName {
		return nil, false
	}
	return c.typeName(id), true
}

// tagged reads the struct, union or enum specifier at i, and returns its end.
func (c *checker) tagged(i, end int32, s *specifiers) int32 {
	keyword, tag := i, ""
	var said attributes
	if i = c.readAttributes(i+1, &said); c.tree.Kind(i) == ctoken.Identifier {
		tag = c.tree.Spelling(i)
		i++
	}
	var underlying *Type
	if id, fixed := c.tree.Nested[i+1]; fixed && i < end && c.tree.Kind(i) == ctoken.Colon {
		underlying, i = c.typeName(id), c.node(id).Last+1
	}
	body, defines := c.tree.Nested[i]
	defines = defines && i < end && c.tree.Kind(i) == ctoken.LBrace
	alone := c.tree.Kind(i) == ctoken.Semicolon && c.tree.Kind(keyword-1) != ctoken.Typedef
	s.typ, s.untagged = c.tag(keyword, tag, defines, alone), tag == "" && defines
	if !defines {
		if underlying != nil && underlying.Kind == IntegerType && !s.typ.record.complete {
			s.typ.takeRepresentation(underlying)
		}
		return i
	}
	closer := c.node(body).Last
	s.typ.record.opened, s.typ.record.system = true, c.tree.InSystemFile(keyword)
	i = c.readAttributes(closer+1, &said)
	if s.typ.Kind == IntegerType {
		c.defineEnum(s.typ, body, underlying, said.packed)
		s.typ.takeRepresentation(c.withMode(s.typ, said.mode))
	} else {
		members := c.members(body)
		if said.microsoft && slices.ContainsFunc(members, func(m member) bool { return m.isBitField }) {
			c.report(keyword, "ms_struct is not supported with bit-fields, so the offsets in %s may be wrong", printable(s.typ.Name))
		}
		c.layOut(s.typ, members, said, c.packing.at(closer))
	}
	return i
}

// tag finds or declares a tag's type.
func (c *checker) tag(keyword int32, name string, defines, alone bool) *Type {
	if b := c.visible[tags][name]; b != nil && b.typ.Kind == tagKinds[c.tree.Kind(keyword)] {
		if here := b.depth == c.depth; defines && here && !b.typ.record.opened || !defines && (here || !alone) {
			return b.typ
		}
	}
	return c.declareTag(c.tree.Kind(keyword), name)
}

var (
	tagKinds = [...]TypeKind{ctoken.Struct: StructType, ctoken.Union: UnionType, ctoken.Enum: IntegerType}
	tagWords = [...]string{ctoken.Struct: "struct", ctoken.Union: "union", ctoken.Enum: "enum"}
)

func (c *checker) declareTag(keyword ctoken.Kind, name string) *Type {
	t := newRecord(tagKinds[keyword], tagWords[keyword])
	t.record.byContent = name != "" && c.tree.Dialect.C23
	if t.Kind == IntegerType {
		t.takeRepresentation(c.unsigned[intRank])
	}
	if name != "" {
		t.Name += " " + name
		c.bind(&binding{name: name, space: tags, typ: t})
	}
	return t
}

func (t *Type) takeRepresentation(of *Type) {
	t.Size, t.Align, t.Unsigned, t.Bool, t.rank = of.Size, of.Align, of.Unsigned, of.Bool, of.rank
}

func (c *checker) defineEnum(t *Type, body cparse.ID, underlying *Type, packed bool) {
	if c.node(body).Kind != cparse.Enumerators {
		c.syntaxError(body)
	}
	var wide []*binding
	next, known, least, most := int64(0), true, int64(0), uint64(0)
	for item := range c.tree.Children(body) {
		negative := next < 0
		if value := c.tree.Child(item, 1); value != 0 {
			e := c.foldFully(c.expr(value))
			next, known = c.requireConstant(value, e)
			negative = next < 0 && !e.Type.Unsigned
		}
		b := &binding{name: c.name(item), typ: c.integer, enumerator: true, known: known, value: next}
		if fitted := wrap(next, c.integer); fitted != next || next < 0 && !negative || underlying != nil {
			b.typ, wide = c.integerOfSize(8, !negative), append(wide, b)
		}
		if c.bind(b); negative {
			least = min(least, next)
		} else {
			most = max(most, uint64(next))
		}
		next++
	}
	if underlying == nil || underlying.Kind != IntegerType {
		underlying = c.enumRepresentation(least, most, packed || c.target.ShortEnums)
	}
	t.takeRepresentation(underlying)
	t.markComplete()
	for _, b := range wide {
		b.typ = t
	}
}

func (c *checker) enumRepresentation(least int64, most uint64, short bool) *Type {
	width := bits.Len64(most)
	if least < 0 {
		width = 1 + max(bits.Len64(min(most, math.MaxInt64)), bits.Len64(uint64(^least)))
	}
	size := int64(width+7) / 8
	if !short {
		size = max(size, c.integer.Size)
	}
	return c.integerOfSize(size, least >= 0)
}

func (c *checker) members(body cparse.ID) (members []member) {
	for declaration := range c.tree.Children(body) {
		if c.node(declaration).Kind != cparse.Declaration {
			c.syntaxError(declaration)
			members = append(members, member{name: "?", typ: c.invalid})
			continue
		}
		first := c.node(declaration).Child
		s := c.specifiers(first)
		for id := range c.tree.From(c.node(first).Next) {
			if c.node(id).Kind == cparse.BitField {
				continue
			}
			if m, declared := c.member(s, id); declared {
				members = append(members, m)
			}
		}
	}
	return members
}

func (c *checker) member(s *specifiers, id cparse.ID) (member, bool) {
	const widest = 128
	d := c.declarator(s, id)
	if d.name == "" && c.node(c.node(id).Next).Kind != cparse.BitField && (!d.typ.isRecord() || !s.untagged && !c.target.MSExtensions) {
		return member{}, false // it declares only a tag
	}
	m := member{name: d.name, typ: c.complete(d)}
	if width := c.node(id).Next; c.node(width).Kind == cparse.BitField {
		value, _ := c.constant(c.node(width).Child)
		m.isBitField, m.width = true, min(max(value, 0), widest)
		c.readAttributes(c.node(width).Last+1, &d.attributes)
	}
	m.packed, m.aligned = d.attributes.packed, d.attributes.aligned
	return m, true
}

// complete returns a member's type, unless that is not yet defined: no struct may hold itself.
func (c *checker) complete(d *declarator) *Type {
	element := d.typ
	for element.Kind == ArrayType {
		element = element.Elem
	}
	if element.isRecord() && !element.record.complete {
		c.report(d.token, "%s is not defined%s", printable(element.Name), missingHeaderHint)
		return c.invalid
	}
	return d.typ
}
