package survey

import (
	"crypto/sha256"
	"encoding/binary"

	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Digest stands for all that the search can learn of one function or static
// variable. It does not depend on where that lies in its file or on any ID, so
// an edit elsewhere leaves it as it was.
type Digest [16]byte

// Digests holds those of a whole program. No two are equal.
type Digests struct {
	Functions []Digest // by Function.ID
	Variables []Digest // by Variable.ID, for the static ones
	// Owner gives the function of each expression by Expr.ID, or NoOwner. IDs
	// keep their distance from their function's FirstExpr for as long as its digest is the same.
	Owner     []int32
	FirstExpr []int32 // by Function.ID
}

// NoOwner is the Owner of an expression in a static initialiser.
const NoOwner = -1

// Digests digests the program.
func (p *Program) Digests() *Digests {
	source := p.Source
	d := &digester{
		program: p, types: map[typeView]Digest{}, namesakes: map[identity]int64{},
		heads: make([]Digest, len(source.Functions)), declarations: make([]Digest, len(source.Variables)),
		Digests: &Digests{
			Functions: make([]Digest, len(source.Functions)), Variables: make([]Digest, len(source.Variables)),
			Owner: make([]int32, source.ExprCount), FirstExpr: make([]int32, len(source.Functions)),
		},
	}
	for i := range d.Owner {
		d.Owner[i] = NoOwner
	}
	for i := range p.functions {
		d.heads[i] = d.sum(func() { d.head(&p.functions[i]) })
	}
	for i, v := range source.Variables {
		d.declarations[i] = d.sum(func() { d.declaration(v) })
	}
	for i, v := range source.Variables {
		if v.Storage == syntax.Static {
			d.Variables[i] = d.sum(func() { d.digest(d.declarations[i]); d.expr(v.Init) })
		}
	}
	for i := range p.functions {
		d.Functions[i] = d.sum(func() { d.definition(&p.functions[i]) })
	}
	return d.Digests
}

type digester struct {
	*Digests
	program      *Program
	heads        []Digest // by Function.ID: what a caller sees without following the call
	declarations []Digest // by Variable.ID: all but the initialiser
	types        map[typeView]Digest
	namesakes    map[identity]int64

	function  *Function // whose body is in hand
	firstSeen bool
	bytes     []byte
}

type identity struct{ file, function, name string }

// sum digests what write writes. Calls may nest.
func (d *digester) sum(write func()) Digest {
	start := len(d.bytes)
	write()
	hash := sha256.Sum256(d.bytes[start:])
	d.bytes = d.bytes[:start]
	return Digest(hash[:len(Digest{})])
}

func (d *digester) digest(x Digest) { d.bytes = append(d.bytes, x[:]...) }

func (d *digester) numbers(list ...int64) {
	for _, n := range list {
		d.bytes = binary.AppendVarint(d.bytes, n)
	}
}

func (d *digester) flags(list ...bool) {
	var bits int64
	for _, set := range list {
		if bits <<= 1; set {
			bits++
		}
	}
	d.numbers(bits)
}

func (d *digester) text(s string) {
	d.numbers(int64(len(s)))
	d.bytes = append(d.bytes, s...)
}

// each writes a list with its length.
func each[T any](d *digester, list []T, write func(T)) {
	d.numbers(int64(len(list)))
	for _, item := range list {
		write(item)
	}
}

// identify writes a name that nothing else in the program has.
func (d *digester) identify(unit *syntax.Unit, owner *syntax.Function, name string) {
	id := identity{name: name}
	if unit != nil {
		id.file = unit.File.Abs
	}
	if owner != nil {
		id.function = owner.Name
	}
	each(d, []string{id.file, id.function, id.name}, d.text)
	d.numbers(d.namesakes[id])
	d.namesakes[id]++
}

func (d *digester) head(f *Function) {
	d.identify(f.Unit, nil, f.Name)
	d.typed(f.Type)
	t := f.Traits
	d.flags(f.Body != nil, f.Model != nil, f.System, f.Span.InProject(), len(f.Candidates) > 0,
		t.NoReturn, t.Allocates, t.ReturnsNonNull, t.Weak, t.Modelled,
		f.MayExit, f.MakesNull, f.LeaksLocal, f.neverReturns, f.IsTestedElsewhere(), len(f.Callers) > 0, f.IsWidelyTested(), f.IsTrusted(), f.IsStub(), f.FreesByName)
	for _, params := range f.effects {
		d.numbers(int64(params))
	}
	for _, params := range [...][]int{t.NonNull, t.Frees} {
		each(d, params, func(i int) { d.numbers(int64(i)) })
	}
	d.numbers(int64(f.Size), int64(f.FreeDistance))
	d.numbers(int64(f.Result.Param), f.Result.Range.Low, f.Result.Range.High)
	for _, names := range [...]*Names{&f.Writes, &f.OwnReads, &f.Reads, &f.Globals, &f.Released, &f.LeavesFreed, &f.DeepReads, &f.Counters} {
		for i, word := range names {
			if word != 0 {
				d.numbers(int64(i), int64(word))
			}
		}
		d.numbers(-1)
	}
}

func (d *digester) declaration(v *syntax.Variable) {
	if v.Storage == syntax.Static {
		d.identify(v.Unit, v.Function, v.Name)
	}
	d.text(v.Name)
	d.typed(v.Type)
	d.numbers(int64(v.Storage), int64(d.program.Slot(v)), int64(d.program.VariableKey(v).Name))
	d.flags(d.program.IsOwner(d.program.VariableKey(v)), v.Defined, v.Exported, v.System, v.Addressed, v.Cleanup != nil, v.Storage == syntax.Static && d.program.KeepsInitialValue(v))
	if v.Cleanup != nil {
		d.digest(d.heads[v.Cleanup.ID])
	}
}

// typed writes a type, and what it points to, which a call or a loop may overwrite.
func (d *digester) typed(t *syntax.Type) { d.view(typeView{t, true}) }

// A typeView is a type as far as it is digested. The pointers in a struct lead no further, so that a cycle ends.
type typeView struct {
	*syntax.Type
	deep bool
}

func (d *digester) view(t typeView) {
	sum, known := d.types[t]
	if !known {
		sum = d.sum(func() { d.layout(t) })
		d.types[t] = sum
	}
	d.digest(sum)
}

func (d *digester) layout(t typeView) {
	d.numbers(int64(t.Kind), t.Size, t.Len)
	d.flags(t.Unsigned, t.Bool, t.Const, t.Volatile, t.Variadic)
	switch {
	case t.Elem == nil:
	case t.deep || t.Kind == syntax.ArrayType:
		d.view(typeView{t.Elem, t.deep})
		each(d, t.Params, d.typed)
	default:
		d.numbers(int64(t.Elem.Kind), t.Elem.Size)
	}
	each(d, t.Fields, func(f *syntax.Field) {
		d.field(f)
		d.view(typeView{f.Type, false})
	})
}

func (d *digester) field(f *syntax.Field) {
	key := d.program.FieldKey(f)
	d.numbers(f.Offset, int64(f.Bits), int64(key.Name), int64(key.class))
	d.flags(f.InUnion, f.OpenEnded, d.program.IsOwner(key))
}
