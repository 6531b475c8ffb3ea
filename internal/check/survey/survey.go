// Package survey gathers what the witness search needs to know of a program
// before it walks a path: each function's layout and callers, and an estimate
// of what it may write.
//
// The estimate goes by the names of members and variables, not by pointers, so
// that it costs the same on any program. It decides what the search forgets,
// and no claim of soundness rests on it.
package survey

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// A Program is the survey of a whole program. It is safe for concurrent use.
type Program struct {
	Source *syntax.Program

	functions []Function    // by Function.ID
	slots     []int32       // by Variable.ID
	registers []bool        // by Variable.ID
	names     []Name        // by Variable.ID
	assigned  []bool        // by Variable.ID
	splits    []bool        // by Expr.ID
	measured  []bool        // by Expr.ID: whether splits is set yet
	exposed   Names         // members whose address is taken
	owners    Names         // members and static variables whose pointer is freed somewhere
	overlaid  map[Name]Name // members of a list head that is cast to a node, and the node's
	targets   map[*syntax.Expr][]*Function

	destructors map[member]destruction
}

// A Function is the survey of one function.
type Function struct {
	*syntax.Function
	Model *libc.Model
	Size  int // expressions and statements in the body
	Slots int // parameters and locals, and a last one for any variable arguments

	Callers   []*Function
	Writes    Names // by it or anything that it calls
	OwnReads  Names // pointers that it reads itself
	Reads     Names // pointers read by it or by a function that it calls directly
	DeepReads Names // pointers read by it or anything that it calls
	Counters  Names // members that it or a function that it calls directly decrements, as releasing a reference does
	Globals   Names // static pointer variables that it reads itself

	Result      Result
	MayExit     bool // it or a function that it calls directly may end the program
	MakesNull   bool // it may return a null, or leave one in its caller's memory
	LeaksLocal  bool // it copies a local's address, other than as an argument
	FreesByName bool // it has no code, and its name and type say that it frees its argument
	// FreeDistance is how many calls lead from it to one that frees, or Far.
	FreeDistance int

	callees      []*Function
	neverReturns bool
	layout
	summary
}

// Far is the distance to something that cannot be reached.
const Far = 1 << 20

// HasCode reports whether calls of f run a body that the search can walk.
func (f *Function) HasCode() bool { return f.Body != nil && f.Model == nil }

// CallsCode reports whether f calls a function that has code.
func (f *Function) CallsCode() bool { return slices.ContainsFunc(f.callees, (*Function).HasCode) }

// Position numbers a range of f's text, whatever comes before f in its unit.
func (f *Function) Position(at syntax.Extent) uint64 {
	return uint64(uint32(at.Start-f.Body.Expanded.Start))<<32 | uint64(uint32(at.End-at.Start))
}

// New surveys the analysed program.
func New(result *treewalk.Result) *Program {
	source := result.Program
	p := &Program{
		Source:    source,
		functions: make([]Function, len(source.Functions)),
		slots:     make([]int32, len(source.Variables)),
		registers: make([]bool, len(source.Variables)),
		names:     make([]Name, len(source.Variables)),
		assigned:  make([]bool, len(source.Variables)),
		splits:    make([]bool, source.ExprCount),
		measured:  make([]bool, source.ExprCount),
		overlaid:  map[Name]Name{},
		targets:   map[*syntax.Expr][]*Function{},

		destructors: map[member]destruction{},
	}
	for i, f := range source.Functions {
		p.functions[i] = Function{Function: f, Model: libc.For(f), FreeDistance: Far, Result: anyResult}
	}
	for _, edge := range result.Calls {
		if edge.Site != nil && edge.Site.Kind == syntax.Call && edge.Site.Callee() != edge.Callee && fitsCall(edge.Site, edge.Callee) {
			p.targets[edge.Site] = append(p.targets[edge.Site], p.Function(edge.Callee))
		}
	}
	for _, variable := range source.Variables {
		p.names[variable.ID] = variableName(variable)
		p.registers[variable.ID] = variable.Storage != syntax.Static && !InMemory(variable)
		if variable.Storage == syntax.Static && variable.Init != nil {
			p.markSplits(variable.Init)
			syntax.Visitor{Expr: p.noteExposure}.WalkExpr(variable.Init)
		}
	}
	p.findFreeingNames()
	for f := range p.withCode {
		p.layOut(f)
	}
	for f := range p.withCode {
		p.scan(f)
		p.summarise(f)
	}
	p.propagate()
	for f := range p.withCode {
		p.countTests(f)
		// One that is called through a pointer may be for only one kind of such a struct.
		if !f.Addressed {
			p.findDestroyed(f, f.Body)
		}
	}
	return p
}

// fitsCall reports whether f has the type that a call through a pointer expects.
// Coarse facts give such a call targets that no run has.
func fitsCall(call *syntax.Expr, f *syntax.Function) bool {
	t := call.X.Type.Elem
	if call.Callee() != nil || t == nil || t.Kind != syntax.FunctionType || len(t.Params) == 0 {
		return true
	}
	isAlike := func(a, b *syntax.Type) bool {
		if a.IsPointer() && b.IsPointer() {
			a, b = a.Elem, b.Elem
			return a.Kind == b.Kind && (a.Kind != syntax.StructType || a.Name == b.Name)
		}
		return a.Kind == b.Kind
	}
	return isAlike(t.Elem, f.Type.Elem) && slices.EqualFunc(t.Params, f.Type.Params, isAlike)
}

func (p *Program) withCode(yield func(*Function) bool) {
	for i := range p.functions {
		if f := &p.functions[i]; f.HasCode() && !yield(f) {
			return
		}
	}
}

// Defined lists the functions that have code in the project's own files.
func (p *Program) Defined() []*Function {
	return slices.DeleteFunc(slices.Collect(p.withCode), func(f *Function) bool { return !f.Span.InProject() })
}

// Function returns the survey of f.
func (p *Program) Function(f *syntax.Function) *Function { return &p.functions[f.ID] }

// Targets lists the functions that an indirect call may run, or that a library call may call back.
func (p *Program) Targets(call *syntax.Expr) []*Function { return p.targets[call] }

// calleesOf lists the functions that the call itself may run.
func (p *Program) calleesOf(call *syntax.Expr) []*Function {
	if direct := call.Callee(); direct != nil {
		return []*Function{p.Function(direct)}
	}
	return p.targets[call]
}

// Slot is the index of a parameter or local in its function's frame.
func (p *Program) Slot(v *syntax.Variable) int { return int(p.slots[v.ID]) }

// IsRegister reports whether v is a parameter or local that is not InMemory.
func (p *Program) IsRegister(v *syntax.Variable) bool { return p.registers[v.ID] }

// Splits reports whether evaluating e may split a path: it holds a call, a test or a sequence point.
func (p *Program) Splits(e *syntax.Expr) bool { return p.splits[e.ID] }

// KeepsInitialValue reports whether nothing can change the static variable.
func (p *Program) KeepsInitialValue(v *syntax.Variable) bool {
	t := v.Type
	for t.Kind == syntax.ArrayType && !t.Const {
		t = t.Elem
	}
	if !v.Defined || t.Volatile {
		return false
	}
	return t.Const || !p.assigned[v.ID] && !v.Addressed && (!v.Exported || len(p.Source.Mains) > 0)
}

// propagate carries what callees do up to their callers.
func (p *Program) propagate() {
	order := p.calleesFirst()
	p.propagateSummaries(order)
	ownCounters := make([]Names, len(p.functions))
	exits := make([]bool, len(p.functions))
	for _, f := range order {
		p.findExits(f)
		f.OwnReads, f.DeepReads = f.Reads, f.Reads
		ownCounters[f.ID] = f.Counters
		exits[f.ID] = slices.ContainsFunc(f.callees, (*Function).Stops)
	}
	for _, f := range order {
		f.MayExit = exits[f.ID]
		for _, callee := range f.callees {
			f.Reads.add(&callee.OwnReads)
			f.Counters.add(&ownCounters[callee.ID])
			f.MayExit = f.MayExit || exits[callee.ID]
			f.MakesNull = f.MakesNull || callee.MakesNull && f.Type.Elem.IsPointer() && callee.Type.Elem.IsPointer()
			callee.Callers = append(callee.Callers, f)
		}
	}
	for changed := true; changed; {
		changed = false
		for _, f := range order {
			for _, callee := range f.callees {
				changed = f.Writes.add(&callee.Writes) || changed
				changed = f.DeepReads.add(&callee.DeepReads) || changed
				if distance := callee.FreeDistance + 1; distance < f.FreeDistance {
					f.FreeDistance, changed = distance, true
				}
			}
		}
	}
	p.nameReleases(order)
}

// calleesFirst orders the functions with code so that, cycles aside, each follows those it calls.
func (p *Program) calleesFirst() []*Function {
	var order []*Function
	seen := make([]bool, len(p.functions))
	var visit func(*Function)
	visit = func(f *Function) {
		if seen[f.ID] || !f.HasCode() {
			return
		}
		seen[f.ID] = true
		for _, callee := range f.callees {
			visit(callee)
		}
		order = append(order, f)
	}
	for f := range p.withCode {
		visit(f)
	}
	return order
}
