package index

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Write is a place that may change or free an object.
type Write struct {
	Span     syntax.Span // of the assignment, the declared name or the call
	Function *syntax.Function
	Frees    bool
}

// A pointerWrite is a Write with the memory that it reaches.
type pointerWrite struct {
	Write
	to memoryPart
}

// A memoryPart is a variable or the targets of a pointer, or one member of them.
type memoryPart struct {
	variable *syntax.Variable
	pointees *facts.PointsTo
	member   string // the innermost; "" if it may be any
}

// A memoryStore puts pointers in memory. It has a value, copies from a part, or is made by a library function.
type memoryStore struct {
	pointerWrite
	value   *syntax.Expr
	from    memoryPart
	library *syntax.Function
	site    *syntax.Expr // nil for an initialiser

	mayBeOutside bool // as its part says
}

// Writes lists in source order the places that may write or free any part of
// the objects. It leaves out what unknown code, or a store through an unknown
// pointer, may do to them. Of a Variable target it needs only Kind and Variable.
func (x *Index) Writes(objects ...*facts.Target) []Write {
	wanted := x.objects.setOf(objects, holdsData)
	var found []Write
	for _, w := range x.writes {
		if w.to.isIn(wanted) {
			found = append(found, w.Write)
		}
	}
	slices.SortStableFunc(found, func(a, b Write) int { return facts.CompareSpans(a.Span, b.Span) })
	return slices.CompactFunc(found, func(a, b Write) bool { return a.Span == b.Span && a.Frees == b.Frees })
}

func holdsData(t *facts.Target) bool {
	return t.Kind == facts.Variable || t.Kind == facts.Heap || t.Kind == facts.External
}

func (x *Index) listWrites() {
	for _, v := range x.Result.Program.Variables {
		if v.Init != nil && v.Span.InProject() {
			x.addWrite(memoryStore{pointerWrite: pointerWrite{Write{Span: v.Span, Function: v.Function}, memoryPart{variable: v}}, value: v.Init})
		}
	}
	for _, f := range x.Result.Program.Functions {
		if !f.Span.InProject() {
			continue
		}
		syntax.Visitor{Expr: func(e *syntax.Expr) bool {
			switch e.Kind {
			case syntax.Assign, syntax.PreStep, syntax.PostStep:
				x.addWrite(memoryStore{pointerWrite: pointerWrite{Write{Span: e.Span, Function: f}, x.partOf(e.X)}, value: e, site: e})
			case syntax.Call:
				x.listLibraryWrites(f, e)
			default:
			}
			return true
		}}.WalkStmt(f.Body)
	}
}

func (x *Index) addWrite(store memoryStore) {
	if store.to.variable == nil && store.to.pointees == nil {
		return
	}
	x.writes = append(x.writes, store.pointerWrite)
	if store.to.variable != nil && outline.IsRegister(store.to.variable) {
		return
	}
	if store.value != nil && store.value.Type.IsAggregate() {
		store.to.member = ""
	} else if store.library == nil && (store.value == nil || !x.mayBeAddress(store.value.Type)) {
		return
	}
	store.mayBeOutside = store.to.mayBeOutside()
	x.storesByMember[store.to.member] = append(x.storesByMember[store.to.member], &store)
}

func (x *Index) mayBeAddress(t *syntax.Type) bool {
	return t.IsPointer() || t.Kind == syntax.IntegerType && t.Size >= x.Result.Program.PointerSize
}

// listLibraryWrites takes a function without code to write through each parameter that is not const.
func (x *Index) listLibraryWrites(caller *syntax.Function, call *syntax.Expr) {
	for _, callee := range x.calleesOf(call) {
		model := libc.For(callee)
		if model == nil && callee.Body != nil {
			continue
		}
		model = cmp.Or(model, &libc.Model{})
		argument := func(a libc.Arg) memoryPart {
			if i := a.Index(); i >= 0 && i < len(call.Args) {
				return memoryPart{pointees: x.valueOf(call.Args[i])}
			}
			return memoryPart{}
		}
		for i := range call.Args {
			arg := libc.Arg(i + 1)
			store := memoryStore{pointerWrite: pointerWrite{Write{call.Span, caller, model.Deallocates(arg)}, argument(arg)}, site: call}
			writes := model.Scans || model.Format == 0
			if params := callee.Type.Params; i < len(params) {
				writes = params[i].IsPointer() && !params[i].Elem.Const
			}
			if model.Copy != nil && arg == model.Copy.To {
				store.library, store.from = callee, argument(model.Copy.From)
			} else if writes && !store.Frees {
				store.library = callee
			}
			if writes || store.Frees {
				x.addWrite(store)
			}
		}
		if old := argument(model.Resizes); old.pointees != nil {
			moved := pointerWrite{Write{Span: call.Span, Function: caller}, memoryPart{pointees: x.valueOf(call)}}
			x.addWrite(memoryStore{pointerWrite: moved, library: callee, from: old, site: call})
		}
	}
}

// calleesOf leaves out the functions that a library function calls back.
func (x *Index) calleesOf(call *syntax.Expr) []*syntax.Function {
	if f := call.Callee(); f != nil && len(f.Candidates) == 0 {
		return []*syntax.Function{f}
	}
	return x.calls[call]
}

// partOf returns the memory that an lvalue names, or nothing if no run gets to it.
func (x *Index) partOf(lvalue *syntax.Expr) memoryPart {
	var part memoryPart
	for named := false; ; {
		if lvalue.Field != nil && !named {
			if named = true; !lvalue.Field.InUnion {
				part.member = lvalue.Field.Name
			}
		}
		switch lvalue.Kind {
		case syntax.Member:
			lvalue = lvalue.X
		case syntax.Deref, syntax.Index, syntax.Arrow:
			if lvalue.X.Kind != syntax.Decay {
				part.pointees = x.valueOf(lvalue.X)
				return part
			}
			lvalue = lvalue.X.X
		default:
			part.variable = lvalue.Var
			return part
		}
	}
}

func (p memoryPart) isIn(objects objectSet) bool {
	if p.variable != nil {
		return objects.hasVariable(p.variable)
	}
	return objects.hasAny(p.pointees)
}

func (p memoryPart) objects() []*facts.Target {
	if p.variable != nil {
		return []*facts.Target{{Kind: facts.Variable, Variable: p.variable}}
	}
	return p.pointees.Targets
}

func (p memoryPart) mayBeOutside() bool {
	return p.pointees != nil && (p.pointees.Has(facts.Unknown) || p.pointees.Has(facts.External))
}
