package syntax

import (
	"github.com/ptsannotate/ptsannotate/internal/front/cparse"
	"github.com/ptsannotate/ptsannotate/internal/front/ctoken"
)

// A declarator is one declared name, or none, with its type.
type declarator struct {
	name       string
	token      int32 // of the name, or where it would be
	typ        *Type
	attributes attributes
	params     []*Variable // of the parameter list nearest to the name
	lengths    []*Expr     // of variable-length arrays
	storage    *specifiers // of a type name, which a compound literal may give a storage class
	onEntry    []*Expr     // the lengths in params
}

// maxPointerLevels is far above the 12 that C promises. Following a pointer
// through all its levels takes the analysis a time that is cubic in them.
const maxPointerLevels = 64

func (c *checker) declarator(s *specifiers, id cparse.ID) *declarator {
	d := c.allDeclarators.put(declarator{typ: s.typ, attributes: s.attributes})
	if d.typ == nil {
		d.typ = c.invalid
	}
	innermost := id
	for c.node(innermost).Child != 0 {
		innermost = c.node(innermost).Child
	}
	if d.token = c.node(innermost).First; c.node(innermost).Kind == cparse.Name {
		d.name = c.name(innermost)
	}
	c.declaratorAttributes(id, d)
	d.typ = c.retyped(d.typ, &d.attributes)
	for ; id != innermost; id = c.node(id).Child {
		switch c.node(id).Kind {
		case cparse.PointerTo:
			if d.typ.levels >= maxPointerLevels {
				c.report(d.token, "pointers nest more than %d deep in this type, which is the limit; it is taken as unknown", maxPointerLevels)
				d.typ = c.invalid
				return d
			}
			d.typ = c.qualified(c.pointerTo(d.typ), c.qualifiersAfter(c.node(id).First))
		case cparse.ArrayOf:
			c.deriveArray(d, c.tree.Child(id, 1))
		case cparse.FunctionOf:
			c.deriveFunction(d, c.tree.Child(id, 1))
		}
	}
	return d
}

// declaratorAttributes reads the attributes before the name and after the whole declarator.
func (c *checker) declaratorAttributes(id cparse.ID, d *declarator) {
	node := c.node(id)
	for i := node.First; i < d.token; {
		i = max(i+1, c.readAttributes(i, &d.attributes))
	}
	if node.Last >= node.First {
		c.readAttributes(node.Last+1, &d.attributes)
	}
}

func (c *checker) qualifiersAfter(star int32) (q qualifiers) {
	for i := c.tree.SkipAttributes(star + 1); c.tree.Kind(i).IsQualifier(); i = c.tree.SkipAttributes(i + 1) {
		q.note(c.tree.Kind(i))
	}
	return q
}

func (c *checker) deriveArray(d *declarator, length cparse.ID) {
	if c.node(length).Kind == cparse.Absent {
		d.typ = c.arrayOf(d.typ, -1)
		return
	}
	e := c.foldFully(c.scalar(c.expr(length)))
	if e.Kind == Constant && e.Known {
		d.typ = c.arrayOf(d.typ, e.Value)
		return
	}
	d.typ, d.lengths = c.arrayOf(d.typ, -1), append(d.lengths, e)
	d.typ.variable = true
}

func (c *checker) deriveFunction(d *declarator, first cparse.ID) {
	t := &Type{Kind: FunctionType, Size: -1, Align: 1, Elem: d.typ.unqualified(), oldStyle: first != 0 || !c.tree.Dialect.C23}
	d.typ, d.params, d.onEntry = t, nil, nil
	c.openScope()
	defer c.closeScope()
	for id := range c.tree.From(first) {
		if c.node(id).Kind == cparse.Ellipsis {
			t.Variadic, t.oldStyle = true, false
			continue
		}
		words := c.node(c.node(id).Child)
		t.oldStyle = t.oldStyle && words.Last < words.First
		declared := c.declarator(c.specifiers(c.node(id).Child), words.Next)
		param := c.parameter(declared)
		d.onEntry = append(d.onEntry, declared.lengths...)
		if param.Type.Kind != VoidType {
			d.params, t.Params = append(d.params, param), append(t.Params, param.Type.unqualified())
		}
	}
}

// parameter declares a parameter, with its type adjusted.
func (c *checker) parameter(d *declarator) *Variable {
	switch d.typ.Kind {
	case ArrayType:
		d.typ = c.pointerTo(d.typ.Elem)
	case FunctionType:
		d.typ = c.pointerTo(d.typ)
	}
	param := c.newVariable(d, Parameter)
	c.bindVariable(param)
	return param
}

func (c *checker) newVariable(d *declarator, storage Storage) *Variable {
	last := d.token
	if d.name == "" {
		last--
	}
	span := c.text.span(d.token, last)
	return &Variable{
		Name: d.name, Type: d.typ, Span: span, Storage: storage, Function: c.body.function,
		Unit: c.unit, Scope: c.body.scope, Defined: true, System: !span.InProject(), Section: d.attributes.section,
	}
}

func (c *checker) bindVariable(v *Variable) *binding {
	b := &binding{name: v.Name, typ: v.Type, variable: v}
	if v.Name != "" {
		c.bind(b)
	}
	return b
}

func (c *checker) typeName(id cparse.ID) *Type { return c.typeDeclarator(id).typ }

func (c *checker) typeDeclarator(id cparse.ID) *declarator {
	if c.node(id).Kind != cparse.TypeName {
		c.syntaxError(id)
		return &declarator{typ: c.invalid, storage: &specifiers{}}
	}
	first := c.node(id).Child
	s := c.specifiers(first)
	d := c.declarator(s, c.node(first).Next)
	d.lengths, d.storage = append(s.lengths, d.lengths...), s
	return d
}

// withType checks a node whose first child is a type name. The lengths of
// that type's variable-length arrays are evaluated first.
func (c *checker) withType(id cparse.ID, check func(cparse.ID, *Type) *Expr) *Expr {
	d := c.typeDeclarator(c.node(id).Child)
	e := check(id, d.typ)
	for _, length := range d.lengths {
		e = c.comma(id, length, e)
	}
	return e
}

func (c *checker) declareTypedef(s *specifiers, d *declarator) {
	t := d.typ
	if s.untagged && t.record != nil && (t.Name == "struct" || t.Name == "union" || t.Name == "enum") {
		t.Name, t.unqualified().Name = d.name, d.name
	}
	if d.attributes.transparent && t.Kind == UnionType {
		t.record.transparent = true
	}
	if d.attributes.aligned > 0 && !s.has(ctoken.AutoType) {
		t = t.form()
		t.Align = d.attributes.aligned
	}
	c.bind(&binding{name: d.name, typ: t})
}
