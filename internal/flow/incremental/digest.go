package incremental

import (
	"fmt"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/staged"
	"github.com/ptsannotate/ptsannotate/internal/model/stable"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A digester sums up all that the walk of a root can read, but for what the walk
// lists itself: its requests, and its questions about writes. Whatever a staged
// walk starts to read must be added here. Each digest is made when first needed.
type digester struct {
	*stable.Code
	m     *machine.Machine
	plan  *staged.Plan
	names *stable.Names

	bodies    []stable.Digest // by function
	statics   []stable.Digest // by variable
	objects   []stable.Digest
	locations []stable.Digest
	lists     map[facts.CalleeList]stable.Digest
	answers   map[solution.Set]stable.Digest
}

func newDigester(m *machine.Machine, plan *staged.Plan, names *stable.Names) *digester {
	d := &digester{
		m: m, Code: stable.NewCode(names), plan: plan, names: names, answers: map[solution.Set]stable.Digest{},
		lists:  map[facts.CalleeList]stable.Digest{},
		bodies: make([]stable.Digest, len(m.Program.Functions)), statics: make([]stable.Digest, len(m.Program.Variables)),
	}
	d.OnExpr, d.OnVariable = d.expr, d.variable
	return d
}

// memo returns a place in a list that grows as needed. It is valid until the next call.
func memo[I ~uint32](list *[]stable.Digest, i I) *stable.Digest {
	if missing := int(i) + 1 - len(*list); missing > 0 {
		*list = append(*list, make([]stable.Digest, missing)...)
	}
	return &(*list)[i]
}

// global digests what every walk depends on.
func (d *digester) global() stable.Digest {
	return d.Sum(func() {
		d.Text(fmt.Sprint(d.m.Options))
		d.Numbers(d.m.Word, d.m.Budget.Scale)
		d.Flags(d.m.Flags()...)
		d.Flags(d.m.Pre.Effects.HasPools())
		d.functions(d.m.Pre.Effects.CalleesOf(nil))
		library := d.m.Libc.Reliance()
		d.Flags(library.Flags...)
		d.functions(library.Functions)
		stable.Each(&d.Hasher, library.Variables, func(v *syntax.Variable) { d.Add(d.Variable(v)) })
	})
}

// inputs digests the code that a walk visited, why it did not follow other calls, and the static variables that it looked at.
func (d *digester) inputs(walk *staged.Walk) stable.Digest {
	return d.Sum(func() {
		for _, f := range walk.Log.Visited {
			d.Add(d.body(f))
			d.planned(f)
		}
		for _, q := range walk.Requests {
			if q.Reads {
				d.planned(q.Callee)
			}
		}
		for _, v := range walk.Statics {
			d.Add(d.static(v))
		}
	})
}

func (d *digester) body(f *syntax.Function) stable.Digest {
	if d.bodies[f.ID] == 0 {
		d.bodies[f.ID] = d.Sum(func() {
			d.Add(d.Body(f))
			for i, v := range f.Params {
				if !v.Type.IsAggregate() {
					d.Add(d.answer(d.m.Pre.Effects.Passed(f, i)))
				}
			}
		})
	}
	return d.bodies[f.ID]
}

// static digests what v holds when a root starts.
func (d *digester) static(v *syntax.Variable) stable.Digest {
	if d.statics[v.ID] == 0 {
		d.statics[v.ID] = d.Sum(func() {
			for _, table := range []dataflow.Table{d.plan.Base, d.plan.Initial} {
				memory := dataflow.Memory{Domain: d.m.Sets, Table: &table, Footprint: &dataflow.Footprint{}}
				memory.Cells(d.m.Names.Variable(v), func(r signatures.Region, value dataflow.Set) {
					d.Numbers(r.First, r.Last, r.Stride, r.Size)
					d.Add(d.set(d.m.Sets.Locations(value)))
				})
				d.Numbers(-1)
			}
		})
	}
	return d.statics[v.ID]
}

func (d *digester) functions(list []*syntax.Function) {
	sum, known := d.lists[facts.ListOf(list)]
	if !known {
		sum = d.Sum(func() { stable.Each(&d.Hasher, list, func(f *syntax.Function) { d.Add(d.Head(f)) }) })
		if len(list) > 1 {
			d.lists[facts.ListOf(list)] = sum
		}
	}
	d.Add(sum)
}

// planned writes what decides how f is entered.
func (d *digester) planned(f *syntax.Function) {
	d.Flags(d.m.Pre.Reached(f), d.m.Pre.Effects.IsPool(f), d.plan.IsCheap(f), d.plan.StartsProgram(f))
	var cycle stable.Digest // in any order
	for _, member := range d.plan.CycleOf(f) {
		cycle += d.names.Function(member)
	}
	d.Add(cycle)
}

func (d *digester) variable(v *syntax.Variable) {
	d.Flags(d.m.CastBack[v])
	if v.Storage == syntax.Static || v.Addressed || v.Type.IsAggregate() {
		d.traits(d.m.Names.Variable(v))
	}
	stable.Each(&d.Hasher, d.m.Sections.Members(v), func(member *syntax.Variable) { d.Add(d.Variable(member)) })
}

func (d *digester) expr(e *syntax.Expr) {
	d.Numbers(int64(d.m.Traits(e)))
	if e.Field != nil {
		d.Flags(d.m.AddressMembers[e.Field.Name])
	}
	if t := e.Type; t.IsPointer() || !t.IsAggregate() && t.Size >= d.m.Word {
		d.Add(d.answer(d.m.Pre.PointsTo(e)))
	}
	if e.Kind != syntax.Call && e.Kind != syntax.StatementExpr {
		return
	}
	wraps := d.m.Pre.Wraps(e)
	if d.Flags(wraps, d.m.Pre.Pieces[e], wraps && d.m.Pre.Effects.IsFresh(e)); wraps {
		for _, block := range d.m.Pre.Types.BlocksMadeBy(e) {
			if d.m.Space.Kind(block) == signatures.Stack {
				d.Add(d.object(block))
				return
			}
		}
		d.Add(d.object(d.m.Names.Heap(e)))
	}
	if e.Kind == syntax.Call {
		d.functions(d.m.Pre.Callees(e))
	}
}

func (d *digester) answer(s solution.Set) stable.Digest {
	sum, known := d.answers[s]
	if !known {
		sum = d.set(d.m.Pre.Locations(s))
		d.answers[s] = sum
	}
	return sum
}

// set digests some locations in any order.
func (d *digester) set(locations []signatures.Location) (sum stable.Digest) {
	for _, l := range locations {
		if *memo(&d.locations, l) == 0 {
			at := d.m.Space.Place(l)
			d.locations[l] = d.Sum(func() {
				d.Add(d.object(d.m.Space.Object(l)))
				d.Numbers(at.Offset, at.Stride, at.Start, at.End, at.Width)
			})
		}
		sum += d.locations[l]
	}
	return sum
}

// object digests all that a walk can find out about o once it has a pointer to it, but what it holds.
func (d *digester) object(o signatures.Object) stable.Digest {
	if *memo(&d.objects, o) != 0 {
		return d.objects[o]
	}
	d.objects[o] = d.Sum(func() {
		d.traits(o)
		switch d.m.Space.Kind(o) {
		case signatures.Variable:
			d.Add(d.Variable(d.m.Names.VariableOf(o)))
		case signatures.Function:
			d.Add(d.Head(d.m.Names.FunctionOf(o)))
		case signatures.String:
			d.Add(d.Type(d.m.Names.SiteOf(o).Type))
		case signatures.External:
			d.Add(d.Type(d.m.Names.TypeOf(o)))
		case signatures.Heap:
			for _, name := range d.m.Sets.Memory(d.m.Pre.NamesOf(o)) {
				d.traits(d.m.Space.Object(name))
			}
		default:
		}
	})
	return d.objects[o]
}

// traits writes what the pre-analysis says of an object.
func (d *digester) traits(o signatures.Object) {
	d.Add(d.names.Object(d.m.Space.Signature(o)))
	if !d.m.Space.Start(o).IsMemory() {
		return
	}
	o = d.m.Space.Aged(o, signatures.Newest)
	effects, block := d.m.Pre.Effects, d.m.Pre.Types.BlockOf(o)
	d.Numbers(d.m.Space.Size(o))
	d.Flags(d.m.Pre.IsMany(o), effects.Escapes(o), effects.Concurrent(o), effects.IsChunk(o), block != nil, block != nil && block.IsSingle())
}
