// Package unify is Steensgaard's analysis: each assignment makes its two sides
// point to one class of objects. It is coarse and nearly linear, and pointers
// of different classes never alias.
package unify

import (
	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Class is a set of objects. The zero Class is empty.
type Class int32

// The slots of a class: what its memory holds, and what its functions return and take.
const (
	contents = iota
	result
	firstArg
	lastArg = firstArg + 15
)

// Classes holds the class that each node points to.
type Classes struct {
	program  *assign.Program
	parents  []Class
	slots    [][]Class
	byNode   []Class
	byObject map[signatures.Object]Class
	outside  Class
	pending  [][2]Class
}

// Solve unifies some bodies of a program.
func Solve(program *assign.Program, bodies []*assign.Body) *Classes {
	c := &Classes{
		program: program, parents: []Class{0}, slots: [][]Class{nil},
		byNode: make([]Class, program.Len()), byObject: map[signatures.Object]Class{},
	}
	c.outside = c.newClass()
	for slot := range lastArg + 1 {
		c.join(c.slot(c.outside, slot), c.outside)
	}
	shared := program.Open
	for _, body := range bodies {
		c.declare(body)
		for i := range body.Ops {
			c.apply(&body.Ops[i])
			shared = shared || body.Ops[i].Foreign
		}
	}
	for _, f := range program.Entries {
		c.join(c.object(program.Names.Function(f)), c.outside)
	}
	for _, v := range program.Names.Program.Variables {
		if shared && v.Storage == syntax.Static && v.Exported {
			c.join(c.object(program.Names.Variable(v)), c.outside)
		}
	}
	return c
}

// Of returns the class that n points to. It is zero for a node made after Solve.
func (c *Classes) Of(n assign.Node) Class {
	if int(n) >= len(c.byNode) {
		return 0
	}
	return c.find(c.node(n))
}

// OfObject returns the class that o is in.
func (c *Classes) OfObject(o signatures.Object) Class { return c.find(c.object(o)) }

// Outside returns the class of all that code we cannot see may reach.
func (c *Classes) Outside() Class { return c.find(c.outside) }

// MayAlias is false for nodes that never point to one object.
func (c *Classes) MayAlias(a, b assign.Node) bool { return c.Of(a) != 0 && c.Of(a) == c.Of(b) }

func (c *Classes) declare(body *assign.Body) {
	if body.Func == nil {
		return
	}
	f := c.object(c.program.Names.Function(body.Func))
	c.join(c.slot(f, result), c.node(body.Result))
	inputs := len(body.Params)
	if body.Func.Type.Variadic {
		inputs = max(inputs, lastArg) + 1
	}
	for i := range inputs {
		c.join(c.slot(f, firstArg+i), c.node(body.Input(i)))
	}
}

func (c *Classes) apply(op *assign.Op) {
	dst, src := c.node(op.Dst), c.node(op.Src)
	switch op.Kind {
	case assign.Copy, assign.Move, assign.Address, assign.When:
		c.join(dst, src)
	case assign.Allocate:
		c.join(dst, c.object(c.program.Names.Space.Object(c.program.Allocate(c.program.AllocationOf(op)))))
		c.join(dst, src)
	case assign.Load:
		c.join(dst, c.slot(src, contents))
	case assign.Store:
		c.join(c.slot(dst, contents), src)
	case assign.Block:
		c.join(c.slot(dst, contents), c.slot(src, contents))
	case assign.Escape:
		c.join(src, c.outside)
	case assign.Invoke:
		callee := c.node(op.Call.Target)
		if op.Call.Callee != nil && !op.Call.Expanded {
			callee = c.object(c.program.Names.Function(op.Call.Callee))
		}
		c.join(c.slot(callee, result), c.node(op.Call.Result))
		for i, arg := range op.Call.Args {
			c.join(c.slot(callee, firstArg+i), c.node(arg))
		}
	}
}

func (c *Classes) node(n assign.Node) Class {
	if n != 0 && c.byNode[n] == 0 {
		if l, constant := c.program.LocationOf(n); constant {
			return c.object(c.program.Names.Space.Object(l))
		}
		c.byNode[n] = c.newClass()
	}
	return c.byNode[n]
}

// object gives no class to what is never written, lest null join everything.
func (c *Classes) object(o signatures.Object) Class {
	switch c.program.Names.Space.Kind(o) {
	case signatures.Null, signatures.NearNull, signatures.Mark, signatures.Number, signatures.String:
		return 0
	case signatures.Unknown, signatures.Library, signatures.External:
		return c.outside
	}
	if c.byObject[o] == 0 {
		c.byObject[o] = c.newClass()
	}
	return c.byObject[o]
}

func (c *Classes) newClass() Class {
	class := Class(len(c.parents))
	c.parents, c.slots = append(c.parents, class), append(c.slots, nil)
	return class
}

func (c *Classes) find(class Class) Class {
	for c.parents[class] != class {
		c.parents[class] = c.parents[c.parents[class]]
		class = c.parents[class]
	}
	return class
}

func (c *Classes) slot(class Class, i int) Class {
	if class = c.find(class); class == 0 {
		return 0
	}
	i = min(i, lastArg)
	for len(c.slots[class]) <= i {
		made := c.newClass()
		c.slots[class] = append(c.slots[class], made)
	}
	return c.slots[class][i]
}

func (c *Classes) join(a, b Class) {
	c.pending = append(c.pending, [2]Class{a, b})
	for len(c.pending) > 0 {
		pair := c.pending[len(c.pending)-1]
		c.pending = c.pending[:len(c.pending)-1]
		a, b := c.find(pair[0]), c.find(pair[1])
		if a == b || a == 0 || b == 0 {
			continue
		}
		if len(c.slots[a]) < len(c.slots[b]) {
			a, b = b, a
		}
		c.parents[b] = a
		for i, slot := range c.slots[b] {
			c.pending = append(c.pending, [2]Class{c.slots[a][i], slot})
		}
		c.slots[b] = nil
	}
}
