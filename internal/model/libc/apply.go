package libc

import (
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Memory is what an engine provides to have models applied for it. V stands
// for a set of targets, and its zero value for none.
type Memory[V comparable] interface {
	Arg(Arg) V
	// Content is the addresses in an argument, whether it is a word, a struct or a vector.
	Content(Arg) V
	// Constant is the value of Null, Sentinel or Anything, or a plain number for Nothing.
	Constant(Source) V
	// Block is the one object that the call allocates.
	Block(Source) V
	Library(name string) V
	Variable(*syntax.Variable) V
	Function(*syntax.Function) V
	Union(V, V) V
	// Step moves a pointer by any multiple of stride bytes, within its array.
	Step(pointer V, stride int64) V

	Load(pointer V, part Part) V
	// Store adds a value to a part. If always is set, it may replace the old one.
	Store(pointer V, part Part, value V, always bool)
	Kept(slot string, shared bool) V
	Keep(slot string, shared bool, value V)
	Escape(V)

	// The rest work on runs of bytes, which only the engine knows how to divide into pointers.
	Copy(Copy)
	Fill(Fill)
	// Permute reorders the elements of an array. Without a size they are pointers.
	Permute(array, elementSize Arg)
	// Input fills a buffer, or one scanned value, with bytes from outside the program.
	Input(to Arg, scanned bool)
	StartArguments(list Arg)
	CopyArguments(to, from Arg)
}

// A Call applies a model to an engine's memory. What is left to the engine is
// what depends on its own design: the lifetimes of blocks, running the
// callbacks, and where control goes.
type Call[V comparable] struct {
	Memory[V]
	Program *Program
	Model   *Model
	Callee  *syntax.Function
	Site    *syntax.Expr // nil if no expression makes the call
	Count   int          // of arguments
}

// A write is a store whose value is known. All are found before any is made,
// since a function such as an atomic exchange reads what it writes.
type write[V any] struct {
	to     V
	part   Part
	value  V
	always bool
}

// Apply makes the stores of the call, and returns its result. A struct or a
// vector is returned as the addresses in it.
func (c *Call[V]) Apply() V {
	var result V
	var writes []write[V]
	if c.Model.Lanes {
		return c.moveLanes()
	}
	if c.returnsAddress() {
		result = c.values(c.Model.ResultOf(c.Site), Part{})
	}
	for _, store := range c.Model.Stores {
		writes = c.appendStore(writes, store)
	}
	for _, update := range c.Model.Updates {
		writes = c.appendUpdate(writes, update)
	}
	for _, keep := range c.Model.Keeps {
		if value := c.value(keep.Value, Part{}); keep.Global {
			writes = append(writes, write[V]{to: c.globalAddress(keep.Slot), part: c.word(), value: value})
		} else {
			c.Keep(keep.Slot, keep.Shared, value)
		}
	}
	for _, w := range writes {
		c.Store(w.to, w.part, w.value, w.always)
	}
	c.transfer()
	for _, arg := range c.Model.Escapes {
		c.Escape(c.Content(arg))
	}
	if c.Model.Finds != 0 {
		c.exposeSymbols()
	}
	c.moveBytes()
	return result
}

// Callbacks lists the functions that the call may run, its hook among them.
func (c *Call[V]) Callbacks() []Callback {
	if c.Program.globals[c.Model.Hook] == nil {
		return c.Model.Callbacks
	}
	return with(c.Model.Callbacks, Callback{From: global(c.Model.Hook)})
}

// Value returns what a pointer of the model stands for in this call.
func (c *Call[V]) Value(p Pointer) V { return c.value(p, Part{}) }

// returnsAddress is false where one name has two declarations, as strerror_r has.
func (c *Call[V]) returnsAddress() bool {
	return c.Site == nil || c.Site.Type.Size < 0 || c.Site.Type.Size >= c.word().Size
}

func (c *Call[V]) word() Part { return Part{Size: c.Program.source.PointerSize} }

func (c *Call[V]) values(list []Pointer, within Part) (all V) {
	for _, p := range list {
		all = c.Union(all, c.value(p, within))
	}
	return all
}

// value takes from a struct that is Held only the part within, unless that is empty.
func (c *Call[V]) value(p Pointer, within Part) (none V) {
	if p.isRuledOut(c.Site) {
		return none
	}
	switch p.Source {
	case Same, Content:
		return c.Content(p.Arg)
	case Inside:
		stride, _ := p.Stride.Constant(c.Site)
		return c.Step(c.Arg(p.Arg), max(stride, 1))
	case Loaded:
		from := c.Arg(p.Arg)
		if p.Each {
			from = c.Step(from, c.word().Size)
		}
		return c.Step(c.Load(from, c.pointee(p.Arg)), 1)
	case Held:
		if within.Size == 0 {
			within = c.pointee(p.Arg)
		}
		return c.Load(c.Arg(p.Arg), within)
	case Member:
		return c.loadAll(c.Arg(p.Arg), c.members(p.Arg, p.Slot))
	case Fresh, FreshZero, FreshStack:
		return c.Block(p.Source)
	case Owned:
		return c.Library(p.Memory(c.Callee))
	case Kept:
		return c.Kept(p.Slot, p.Shared)
	case Global:
		return c.Load(c.globalAddress(p.Slot), c.word())
	case Environment:
		return c.environmentEntries()
	case Unseen:
		if c.Program.Whole {
			return none
		}
		return c.Constant(Anything)
	default:
		return c.Constant(p.Source)
	}
}

func (c *Call[V]) loadAll(pointer V, parts []Part) (all V) {
	for _, part := range parts {
		all = c.Union(all, c.Load(pointer, part))
	}
	return all
}

func (c *Call[V]) globalAddress(name string) (all V) {
	for _, v := range c.Program.globals[name] {
		all = c.Union(all, c.Variable(v))
	}
	return all
}

func (c *Call[V]) environmentEntries() V {
	array := c.Value(global("environ"))
	if c.Program.takesEnvironment() {
		array = c.Union(array, c.Library(environmentName))
	}
	return c.Step(c.Load(c.Step(array, c.word().Size), c.word()), 1)
}

// pointeeType returns what an argument points to, as the call writes it or else as it is declared. It may be nil.
func (c *Call[V]) pointeeType(a Arg) *syntax.Type {
	if e := a.In(c.Site); e != nil && e.Type.IsPointer() && e.Type.Elem.Size > 1 {
		return e.Type.Elem
	}
	return c.declaredPointee(a)
}

func (c *Call[V]) declaredPointee(a Arg) *syntax.Type {
	if t := c.Callee.Type; t != nil && a.Index() < len(t.Params) && t.Params[a.Index()].IsPointer() && t.Params[a.Index()].Elem.Size > 0 {
		return t.Params[a.Index()].Elem
	}
	if c.Site != nil && a.Index() < len(c.Site.Args) {
		if t := c.Site.Args[a.Index()].Type; t.IsPointer() && t.Elem.Size > 0 {
			return t.Elem
		}
	}
	return nil
}

// pointee is all of what an argument points to.
func (c *Call[V]) pointee(a Arg) Part {
	switch t := c.declaredPointee(a); {
	case t == nil:
		return c.word()
	case t.IsAggregate():
		return Part{Size: t.Size}
	case c.pointeeType(a).Size == t.Size && !c.pointeeType(a).IsAggregate():
		return Part{Size: t.Size, Type: c.pointeeType(a)}
	default:
		return Part{Size: t.Size}
	}
}

// members lists the pointers of the struct that an argument points to, by name or all.
func (c *Call[V]) members(a Arg, name string) []Part {
	if t := c.declaredPointee(a); t != nil && t.IsAggregate() {
		return pointerParts(t, name)
	}
	return []Part{rest}
}

func (c *Call[V]) appendStore(writes []write[V], store Store) []write[V] {
	to, whole := c.Arg(store.To), c.pointee(store.To)
	if store.Each {
		to = c.Step(to, whole.Size)
	}
	switch word := c.word().Size; {
	case store.Fields:
		value := c.values(store.Values, Part{})
		for _, part := range c.members(store.To, store.Member) {
			writes = append(writes, write[V]{to: to, part: part, value: value})
		}
	case whole.Size < word: // an atomic operation on a narrow integer
	case whole.Size == word || whole.Size > maxAtomicWords*word:
		writes = append(writes, write[V]{to, whole, c.values(store.Values, Part{}), store.When == Always})
	default:
		for part := c.word(); part.Offset+word <= whole.Size; part.Offset += word {
			writes = append(writes, write[V]{to: to, part: part, value: c.values(store.Values, part)})
		}
	}
	return writes
}

// maxAtomicWords is the size up to which the words of an atomic struct are kept apart.
const maxAtomicWords = 16

func (c *Call[V]) appendUpdate(writes []write[V], update Update) []write[V] {
	var none V
	to := c.Value(update.To)
	if to == none {
		return writes
	}
	if update.To.Source == Global {
		to = c.Step(to, c.word().Size)
	}
	return append(writes, write[V]{to: to, part: c.word(), value: c.values(update.Values, Part{})})
}

func (c *Call[V]) exposeSymbols() {
	variables, functions := c.Program.symbols(Arg(1).In(c.Site), c.Model.Finds.In(c.Site))
	for _, v := range variables {
		c.Escape(c.Variable(v))
	}
	for _, f := range functions {
		c.Escape(c.Function(f))
	}
}
