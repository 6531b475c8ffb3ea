package assign

import (
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// callbackParams is the most parameters that any library's callback takes.
const callbackParams = 4

// modelled is one call of a function that has a model, and the libc.Memory that
// turns the model into operations. Its site is nil in the body that calls through pointers share.
type modelled struct {
	*extractor
	callee    *syntax.Function
	args      []Node
	allocated Node // the block, once it is asked for
}

func (m *modelled) apply(model *libc.Model) Node {
	call := &libc.Call[Node]{Memory: m, Program: m.libc, Model: model, Callee: m.callee, Site: m.site, Count: len(m.args)}
	result := call.Apply()
	m.deallocate(model)
	for _, callback := range call.Callbacks() {
		m.callBack(call, callback)
	}
	switch {
	case result == 0 && len(model.Result) == 0:
		return m.opaque(m.callee.Type.Elem)
	case m.site != nil && isPassedByAddress(m.site.Type):
		temporary := m.start(m.Names.Hidden("result", m.site.ID))
		m.fill(temporary, m.addresses(result), m.site.Type.Size)
		return temporary
	default:
		return result
	}
}

// isPassedByAddress reports whether the value of a struct or a vector stands for where its bytes lie.
func isPassedByAddress(t *syntax.Type) bool { return t.IsAggregate() || isRaw(t) && t.Size > 1 }

// deallocate gives a resized block's contents to the new one, and notes a freed block as written.
func (m *modelled) deallocate(model *libc.Model) {
	if model.Resizes != 0 {
		if to, from := m.Block(libc.Fresh), m.Arg(model.Resizes); from != 0 {
			m.emit(Op{Kind: Block, Dst: to, Src: from, Access: Access{Size: signatures.Unbounded}, Resizes: true})
		}
	}
	m.fill(m.Arg(model.Frees), 0, signatures.Unbounded)
	m.fill(m.Arg(model.Resizes), 0, signatures.Unbounded)
}

func (m *modelled) Copy(c libc.Copy) {
	if to, from := m.Arg(c.To), m.Arg(c.From); to != 0 && from != 0 {
		m.emit(Op{Kind: Block, Dst: to, Src: from, Access: Access{Size: m.size(c.Size)}, ToText: m.isText(c.To), FromText: m.isText(c.From)})
	}
}

func (m *modelled) Fill(f libc.Fill) {
	value := m.null
	if with, _ := f.Byte.Constant(m.site); with != 0 {
		value = m.Constant(libc.Sentinel)
	}
	m.fill(m.Arg(f.To), value, m.size(f.Size))
}

// Permute copies the elements onto each other, since they may have been set one by one, as members of a struct.
func (m *modelled) Permute(array, elementSize libc.Arg) {
	stride := m.word
	if elementSize != 0 {
		stride, _ = elementSize.Constant(m.site)
	}
	if m.Arg(array) != 0 && stride > 1 {
		elements := m.Step(m.Arg(array), stride)
		m.block(elements, elements, stride)
	}
	m.fill(m.Arg(array), 0, signatures.Unbounded)
}

func (m *modelled) Input(to libc.Arg, scanned bool) {
	size := int64(signatures.Unbounded)
	if scanned {
		size = m.word
	}
	m.fill(m.Arg(to), 0, size)
}

func (m *modelled) StartArguments(list libc.Arg) { m.write(m.Arg(list), m.body.Rest, m.vaList()) }

func (m *modelled) CopyArguments(to, from libc.Arg) {
	m.write(m.Arg(to), m.read(m.Arg(from), m.vaList()), m.vaList())
}

func (m *modelled) callBack(from *libc.Call[Node], callback libc.Callback) {
	call := &Call{Target: from.Value(callback.From), Concurrent: callback.When == libc.Concurrent}
	if call.Target == 0 {
		return
	}
	for _, arg := range callback.Args {
		var value Node
		if arg.Source != libc.Nothing {
			value = from.Value(arg)
		}
		call.Args = append(call.Args, value)
	}
	for len(call.Args) < callbackParams {
		call.Args = append(call.Args, from.Value(libc.Pointer{Source: libc.Owned}))
	}
	if callback.ResultTo != "" {
		call.Result = m.NewNode()
		m.Keep(callback.ResultTo, false, call.Result)
	}
	m.invoke(call, nil)
}

func (m *modelled) size(a libc.Arg) int64 {
	if size, _ := a.Constant(m.site); size > 0 {
		return min(size, signatures.Unbounded)
	}
	return signatures.Unbounded
}

func (m *modelled) Arg(a libc.Arg) Node {
	if a == 0 || a.Index() >= len(m.args) {
		return 0
	}
	return m.args[a.Index()]
}

func (m *modelled) Content(a libc.Arg) Node {
	if a.In(m.site) != nil {
		if t := m.site.Args[a.Index()].Type; isPassedByAddress(t) {
			return m.read(m.Arg(a), Access{Size: t.Size})
		}
	}
	return m.Arg(a)
}

func (m *modelled) Constant(source libc.Source) Node {
	switch source {
	case libc.Null:
		return m.null
	case libc.Sentinel:
		return m.Program.Constant(signatures.MarkLocation)
	case libc.Anything:
		return m.unknown
	default:
		return m.number
	}
}

func (m *modelled) Block(source libc.Source) Node {
	switch {
	case source == libc.FreshStack && m.site == nil:
		return m.unknown
	case source == libc.FreshStack && !m.Types.Ignore:
		return m.define(Op{Kind: Allocate, OnStack: true})
	case source == libc.FreshStack:
		return m.start(m.Names.Stack(m.site))
	case m.allocated == 0:
		m.allocated = m.define(Op{Kind: Allocate})
	}
	if source == libc.FreshZero {
		m.fill(m.allocated, m.null, signatures.Unbounded)
	}
	return m.allocated
}

func (m *modelled) Library(name string) Node         { return m.library(name) }
func (m *modelled) Variable(v *syntax.Variable) Node { return m.variable(v) }
func (m *modelled) Function(f *syntax.Function) Node { return m.functionAddress(f) }
func (m *modelled) Union(a, b Node) Node             { return m.join(a, b) }
func (m *modelled) Escape(n Node)                    { m.escape(n) }

func (m *modelled) Step(pointer Node, stride int64) Node {
	return m.move(pointer, objects.Move{Kind: objects.ByElements, Bytes: stride})
}

func (m *modelled) Load(pointer Node, part libc.Part) Node { return m.read(pointer, m.accessOf(part)) }

func (m *modelled) Store(pointer Node, part libc.Part, value Node, _ bool) {
	access := m.accessOf(part)
	if access.Shape == Integer || part.Size > m.word {
		value = m.addresses(value)
	}
	m.write(pointer, value, access)
}

func (m *modelled) accessOf(part libc.Part) Access {
	if part.Type != nil {
		return m.access(reference{offset: part.Offset}, part.Type)
	}
	return Access{Offset: part.Offset, Size: part.Size}
}

func (m *modelled) Kept(slot string, _ bool) Node {
	return m.read(m.start(m.Names.Hidden(slot, 0)), Access{Size: m.word})
}

func (m *modelled) Keep(slot string, _ bool, value Node) {
	m.fill(m.start(m.Names.Hidden(slot, 0)), value, m.word)
}

func (m *modelled) isText(a libc.Arg) bool {
	if a.In(m.site) == nil {
		return false
	}
	t := m.site.Args[a.Index()].WithoutCasts().Type
	return t.IsPointer() && t.Elem.Kind == syntax.IntegerType && t.Elem.Size < m.word
}
