package stable

import "github.com/ptsannotate/ptsannotate/syntax"

// A Code digests declarations and bodies: every field of the tree but IDs and
// positions. It is not safe for concurrent use.
type Code struct {
	Hasher
	// OnExpr and OnVariable write what else is known of a node. Neither may be nil.
	OnExpr     func(*syntax.Expr)
	OnVariable func(*syntax.Variable)

	names     *Names
	heads     []Digest // by function, once asked for
	variables []Digest
	types     [behindPointer + 1]map[*syntax.Type]Digest
}

// NewCode returns a digester for the program of names.
func NewCode(names *Names) *Code {
	return &Code{
		names: names, heads: make([]Digest, len(names.functions)), variables: make([]Digest, len(names.variables)),
		types: [...]map[*syntax.Type]Digest{{}, {}, {}},
	}
}

// Head digests all of a function but its body.
func (c *Code) Head(f *syntax.Function) Digest {
	if c.heads[f.ID] == 0 {
		c.heads[f.ID] = c.Sum(func() {
			t := f.Traits
			c.Add(c.names.Function(f), c.Type(f.Type))
			c.Flags(f.Body != nil, f.Static, f.System, f.Span.InProject(),
				t.NoReturn, t.Allocates, t.ReturnsNonNull, t.Constructor, t.Destructor, t.Pure, t.Weak, t.Modelled)
			for _, params := range [...][]int{t.NonNull, t.Frees} {
				Each(&c.Hasher, params, func(i int) { c.Numbers(int64(i)) })
			}
			Each(&c.Hasher, f.Params, func(v *syntax.Variable) { c.Add(c.Type(v.Type)) })
			Each(&c.Hasher, f.Candidates, func(candidate *syntax.Function) { c.Add(c.Head(candidate)) })
		})
	}
	return c.heads[f.ID]
}

// Variable digests all of a variable but its initialiser.
func (c *Code) Variable(v *syntax.Variable) Digest {
	if c.variables[v.ID] == 0 {
		c.variables[v.ID] = c.Sum(func() {
			c.Add(c.names.Variable(v), c.Type(v.Type))
			c.Numbers(int64(v.Storage))
			c.Text(v.Section)
			c.Flags(v.Function != nil, v.Init != nil, v.Defined, v.Exported, v.System, v.ThreadLocal, v.Weak, v.Addressed, v.Cleanup != nil)
			if v.Cleanup != nil {
				c.Add(c.Head(v.Cleanup))
			}
			Each(&c.Hasher, v.Candidates, func(candidate *syntax.Variable) { c.Add(c.Variable(candidate)) })
			c.OnVariable(v)
		})
	}
	return c.variables[v.ID]
}

// Body digests a function's definition, with the heads and variables that it names.
func (c *Code) Body(f *syntax.Function) Digest {
	return c.Sum(func() {
		c.Add(c.Head(f))
		Each(&c.Hasher, f.Params, c.declared)
		c.stmt(f.Body)
	})
}

func (c *Code) declared(v *syntax.Variable) {
	if c.Add(c.Variable(v)); v.Storage != syntax.Static {
		c.expr(v.Init)
	}
}

const absent = -1

func (c *Code) stmt(s *syntax.Stmt) {
	if s == nil {
		c.Numbers(absent)
		return
	}
	c.Numbers(int64(s.Kind), s.Low, s.High)
	c.Text(s.Label)
	c.Flags(s.Verbatim, s.AsmParts != nil, s.AsmParts != nil && s.ClobbersMemory)
	if s.AsmParts != nil {
		Each(&c.Hasher, s.Outputs, c.expr)
		Each(&c.Hasher, s.Labels, c.Text)
	}
	c.expr(s.Expr)
	c.expr(s.Post)
	Each(&c.Hasher, s.Exprs, c.expr)
	Each(&c.Hasher, s.Vars, c.declared)
	c.stmt(s.Init)
	c.stmt(s.Body)
	c.stmt(s.Else)
	Each(&c.Hasher, s.List, c.stmt)
}

func (c *Code) expr(e *syntax.Expr) {
	if e == nil {
		c.Numbers(absent)
		return
	}
	c.Numbers(int64(e.Kind), int64(e.Op), e.Value)
	c.Flags(e.Implicit, e.Known, e.Layout, e.Guarded, e.ExprParts != nil)
	c.Add(c.names.sites[e.ID], c.Type(e.Type))
	switch {
	case e.Kind == syntax.StringLiteral:
		c.Text(e.StringValue())
	case e.Kind == syntax.CompoundLiteral:
		c.declared(e.Var)
	case e.Var != nil:
		c.Add(c.Variable(e.Var))
	case e.Func != nil:
		c.Add(c.Head(e.Func))
	case e.Field != nil:
		c.field(e.Field)
	}
	c.OnExpr(e)
	c.expr(e.X)
	c.expr(e.Y)
	c.expr(e.Z)
	if e.ExprParts != nil {
		Each(&c.Hasher, e.Args, c.expr)
		Each(&c.Hasher, e.Inits, func(item syntax.Init) {
			c.Numbers(item.Offset, item.Count)
			c.expr(item.Value)
		})
		c.stmt(e.Body)
		c.Text(e.Label)
	}
}

// A depth says how far a type is digested. The pointers in a struct lead
// only to the name and size of another, so that a cycle ends.
type depth uint8

const (
	outermost depth = iota
	inMember
	behindPointer
)

// Type digests a type, with the members of what it points to.
func (c *Code) Type(t *syntax.Type) Digest { return c.view(t, outermost) }

func (c *Code) view(t *syntax.Type, at depth) Digest {
	if t == nil {
		return 0
	}
	sum, known := c.types[at][t]
	if !known {
		sum = c.Sum(func() { c.layout(t, at) })
		c.types[at][t] = sum
	}
	return sum
}

func (c *Code) layout(t *syntax.Type, at depth) {
	c.scalars(t)
	next := at
	if at == inMember && t.IsPointer() {
		next = behindPointer
	}
	inner := func(part *syntax.Type) { c.Add(c.view(part, next)) }
	inner(t.Elem)
	Each(&c.Hasher, t.Params, inner)
	if at != behindPointer {
		Each(&c.Hasher, t.Fields, func(f *syntax.Field) {
			c.field(f)
			c.Add(c.view(f.Type, inMember))
		})
	}
}
