package libc

import "github.com/ptsannotate/ptsannotate/syntax"

// This file applies the ways in which pointers travel as plain bytes.

const iovecBase = "iov_base"

func (c *Call[V]) moveBytes() {
	m := c.Model
	if m.Copy != nil {
		c.Copy(*m.Copy)
	}
	if m.Fill != nil {
		c.Fill(*m.Fill)
	}
	if m.Permutes != 0 {
		c.Permute(m.Permutes, m.elementSize())
	}
	for _, arg := range m.filled(c.Count) {
		c.Input(arg, m.UseOf(arg) == Scanned)
	}
	switch m.Control {
	case VaStart:
		c.StartArguments(1)
	case VaCopy:
		c.CopyArguments(1, 2)
	}
}

// elementSize is the argument that gives the size of what a comparison function is called on, or none.
func (m *Model) elementSize() Arg {
	if len(m.Callbacks) == 0 {
		return 0
	}
	return m.Callbacks[0].Args[0].Stride
}

// filled lists the arguments that a call with count of them fills with bytes from outside the program.
func (m *Model) filled(count int) []Arg {
	filled := m.Overwrite
	for arg := m.Format + 1; m.Scans && arg.Index() < count; arg++ {
		filled = with(filled, arg)
	}
	return filled
}

// transfer lets a program send itself pointers, as through a pipe, where the
// type of a buffer shows that it holds some. They escape, and come back as unknown.
func (c *Call[V]) transfer() {
	if c.Site != nil {
		for _, arg := range c.Model.filled(c.Count) {
			buffer, parts := c.pointersIn(arg)
			for _, part := range parts {
				c.Store(buffer, part, c.Constant(Anything), false)
			}
		}
		c.Escape(c.loadAll(c.pointersIn(c.Model.Sends)))
	}
	if s := c.Model.Scatter; s != nil && c.Program.scattersPointers() {
		if buffers := c.buffersOf(s); s.Input {
			c.Store(buffers, rest, c.Constant(Anything), false)
		} else {
			c.Escape(c.Load(buffers, rest))
		}
	}
}

// pointersIn returns the elements of a buffer, and the pointers in each.
func (c *Call[V]) pointersIn(a Arg) (elements V, parts []Part) {
	e := a.In(c.Site)
	if e == nil || !c.Program.carriesPointers(e.Type) {
		return elements, nil
	}
	if elements = c.Arg(a); e.Kind != syntax.AddressOf || e.X.Kind == syntax.Index {
		elements = c.Step(elements, max(e.Type.Elem.Size, 1))
	}
	return elements, pointerParts(e.Type.Elem, "")
}

func (c *Call[V]) buffersOf(s *Scatter) V {
	array, t := c.Arg(s.Arg), c.declaredPointee(s.Arg)
	if s.Member != "" {
		array = c.Value(member(s.Arg, s.Member))
		if t != nil && fieldNamed(t, s.Member) != nil {
			t = fieldNamed(t, s.Member).Type.Elem
		}
	}
	if t == nil || fieldNamed(t, iovecBase) == nil {
		return c.Load(array, rest)
	}
	return c.loadAll(c.Step(array, t.Size), pointerParts(t, iovecBase))
}

// moveLanes applies a vector operation, going by its types. With a result it
// may load through a pointer operand, and without one it may store there.
func (c *Call[V]) moveLanes() (lanes V) {
	if c.Site == nil {
		return c.Constant(Anything)
	}
	var memory V
	var vectors int
	word, width := c.word().Size, c.Site.Type.Size
	for i, operand := range c.Site.Args {
		if t := operand.Type; t.IsPointer() {
			memory = c.Union(memory, c.Arg(Arg(i+1)))
		} else if t.Size >= word {
			lanes, width, vectors = c.Union(lanes, c.Content(Arg(i+1))), max(width, t.Size), vectors+1
		}
	}
	stores := c.Site.Type.Kind == syntax.VoidType
	if stores {
		vectors--
	}
	if vectors > 0 {
		memory = c.Step(memory, 1) // the other vectors may hold indices
	}
	switch {
	case width < word:
	case stores:
		c.Store(memory, Part{Size: width}, c.Union(lanes, c.Constant(Null)), false)
	case c.returnsAddress():
		return c.Union(c.Union(lanes, c.Load(memory, Part{Size: width})), c.Constant(Nothing))
	}
	var none V
	return none
}
