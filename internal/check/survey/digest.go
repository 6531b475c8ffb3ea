package survey

import (
	"github.com/ptsannotate/ptsannotate/internal/model/stable"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Digests stand for all that the search can learn of each function and static variable. No two are equal.
// None depends on where a thing lies in its file or on any ID, so an edit elsewhere leaves it as it was.
type Digests struct {
	Functions []stable.Digest // by Function.ID
	Variables []stable.Digest // by Variable.ID, for the static ones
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
		program: p, deep: map[*syntax.Type]stable.Digest{}, shallow: map[*syntax.Type]stable.Digest{}, namesakes: map[identity]int64{},
		heads: make([]stable.Digest, len(source.Functions)), declarations: make([]stable.Digest, len(source.Variables)),
		Digests: &Digests{
			Functions: make([]stable.Digest, len(source.Functions)), Variables: make([]stable.Digest, len(source.Variables)),
			Owner: make([]int32, source.ExprCount), FirstExpr: make([]int32, len(source.Functions)),
		},
	}
	for i := range d.Owner {
		d.Owner[i] = NoOwner
	}
	for i := range p.functions {
		d.heads[i] = d.Sum(func() { d.head(&p.functions[i]) })
	}
	for i, v := range source.Variables {
		d.declarations[i] = d.Sum(func() { d.declaration(v) })
	}
	for i, v := range source.Variables {
		if v.Storage == syntax.Static {
			d.Variables[i] = d.Sum(func() { d.Add(d.declarations[i]); d.expr(v.Init) })
		}
	}
	for i := range p.functions {
		d.Functions[i] = d.Sum(func() { d.definition(&p.functions[i]) })
	}
	return d.Digests
}

type digester struct {
	stable.Hasher
	*Digests
	program       *Program
	heads         []stable.Digest // by Function.ID: what a caller sees without following the call
	declarations  []stable.Digest // by Variable.ID: all but the initialiser
	deep, shallow map[*syntax.Type]stable.Digest
	namesakes     map[identity]int64

	function  *Function // whose body is in hand
	firstSeen bool
}

type identity struct{ file, function, name string }

// identify writes a name that nothing else in the program has.
func (d *digester) identify(unit *syntax.Unit, owner *syntax.Function, name string) {
	id := identity{name: name}
	if unit != nil {
		id.file = unit.File.Abs
	}
	if owner != nil {
		id.function = owner.Name
	}
	stable.Each(&d.Hasher, []string{id.file, id.function, id.name}, d.Text)
	d.Numbers(d.namesakes[id])
	d.namesakes[id]++
}

func (d *digester) head(f *Function) {
	d.identify(f.Unit, nil, f.Name)
	d.typed(f.Type)
	t := f.Traits
	d.Flags(f.Body != nil, f.Model != nil, f.System, f.Span.InProject(), len(f.Candidates) > 0,
		t.NoReturn, t.Allocates, t.ReturnsNonNull, t.Weak, t.Modelled,
		f.MayExit, f.MakesNull, f.LeaksLocal, f.neverReturns, f.IsTestedElsewhere(), len(f.Callers) > 0, f.IsWidelyTested(), f.IsTrusted(), f.IsStub(), f.FreesByName, f.CallsCode(), f.Static)
	for _, params := range f.effects {
		d.Numbers(int64(params))
	}
	for _, params := range [...][]int{t.NonNull, t.Frees} {
		stable.Each(&d.Hasher, params, func(i int) { d.Numbers(int64(i)) })
	}
	d.Numbers(int64(f.Size), int64(f.FreeDistance))
	d.Numbers(int64(f.Result.Param), f.Result.Range.Low, f.Result.Range.High)
	for _, names := range [...]*Names{&f.Writes, &f.OwnReads, &f.Reads, &f.Globals, &f.Released, &f.LeavesFreed, &f.DeepReads, &f.Counters} {
		for i, word := range names {
			if word != 0 {
				d.Numbers(int64(i), int64(word))
			}
		}
		d.Numbers(-1)
	}
}

func (d *digester) declaration(v *syntax.Variable) {
	if v.Storage == syntax.Static {
		d.identify(v.Unit, v.Function, v.Name)
	}
	d.Text(v.Name)
	d.typed(v.Type)
	d.Numbers(int64(v.Storage), int64(d.program.Slot(v)), int64(d.program.VariableKey(v).Name))
	d.Flags(d.program.IsOwner(d.program.VariableKey(v)), v.Defined, v.Exported, v.System, v.Addressed, v.Cleanup != nil, v.Storage == syntax.Static && d.program.KeepsInitialValue(v))
	if v.Cleanup != nil {
		d.Add(d.heads[v.Cleanup.ID])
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
	sums := d.shallow
	if t.deep {
		sums = d.deep
	}
	sum, known := sums[t.Type]
	if !known {
		sum = d.Sum(func() { d.layout(t) })
		sums[t.Type] = sum
	}
	d.Add(sum)
}

func (d *digester) layout(t typeView) {
	d.Numbers(int64(t.Kind), t.Size, t.Len)
	d.Flags(t.Unsigned, t.Bool, t.Const, t.Volatile, t.Variadic)
	switch {
	case t.Elem == nil:
	case t.deep || t.Kind == syntax.ArrayType:
		d.view(typeView{t.Elem, t.deep})
		stable.Each(&d.Hasher, t.Params, d.typed)
	default:
		d.Numbers(int64(t.Elem.Kind), t.Elem.Size)
	}
	stable.Each(&d.Hasher, t.Fields, func(f *syntax.Field) {
		d.field(f)
		d.view(typeView{f.Type, false})
	})
}

func (d *digester) field(f *syntax.Field) {
	key := d.program.FieldKey(f)
	d.Numbers(f.Offset, int64(f.Bits), int64(key.Name), int64(key.class))
	d.Text(f.Name)
	d.Flags(f.InUnion, f.OpenEnded, d.program.IsOwner(key))
}
