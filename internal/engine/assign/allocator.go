package assign

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An allocatorFinder knows an allocator with free lists or size classes, which has no
// simple cursor, by how it is called and by where it gets its memory.
type allocatorFinder struct {
	*extractor
	callsIn   map[*syntax.Function][]*syntax.Expr
	macros    []located // the statement expressions that may be pools
	allocates map[*syntax.Function]bool
}

type located struct {
	*syntax.Expr
	in *syntax.Function
}

// indexCalls fills in Program.calls, and notes on the way what the finder needs.
func (x *extractor) indexCalls() *allocatorFinder {
	a := &allocatorFinder{extractor: x, allocates: map[*syntax.Function]bool{}, callsIn: map[*syntax.Function][]*syntax.Expr{}}
	for _, f := range x.Names.Program.Functions {
		if x.isDefined(f) {
			syntax.Visitor{Expr: func(e *syntax.Expr) bool { a.note(e, f); return true }}.WalkStmt(f.Body)
		}
	}
	return a
}

func (a *allocatorFinder) note(e *syntax.Expr, in *syntax.Function) {
	switch {
	case e.Kind == syntax.StatementExpr && isUntypedPointer(e.Type):
		a.macros = append(a.macros, located{e, in})
	case e.Kind == syntax.Call:
		if a.callsIn[in] = append(a.callsIn[in], e); e.Callee() != nil && e.Callee().Body != nil {
			a.calls[e.Callee()] = append(a.calls[e.Callee()], located{e, in})
		}
	}
}

// recycles reports whether f acts like malloc, and also hands out memory that it keeps itself. Either it
// is declared so, or on some path it returns, and does not keep, what malloc gives for the same size.
func (a *allocatorFinder) recycles(f *syntax.Function, d definitions) bool {
	passesOn := func(result *syntax.Expr) bool {
		if result == nil || result.WithoutCasts().Callee() == nil {
			return false
		}
		call := result.WithoutCasts()
		model := a.models[call.Callee().ID]
		return model != nil && model.Resizes == 0 && slices.ContainsFunc(model.Result, isNewMemory) && passesSizes(f, call)
	}
	return (f.Traits.Allocates || slices.ContainsFunc(resultsOf(f), passesOn)) && a.returnsKept(f, d)
}

// isSlab reports whether f is asked for several structs by size alone, can get more memory, and hands out what it keeps.
func (a *allocatorFinder) isSlab(f *syntax.Function, d definitions) bool {
	size := slices.IndexFunc(f.Params, func(v *syntax.Variable) bool { return !v.Type.IsPointer() })
	if size < 0 || size > 1 || size == 1 && !f.Params[0].Type.Elem.IsAggregate() || slices.ContainsFunc(f.Params[size+1:], func(v *syntax.Variable) bool { return v.Type.IsPointer() }) {
		return false
	}
	measured := map[string]bool{}
	a.measure(f.Params[size], measured, map[*syntax.Variable]bool{})
	return len(measured) >= minMeasured && a.mayAllocate(f) && a.returnsKept(f, d) && !keepsResult(f, d)
}

// measure adds the types whose sizeof reaches a parameter.
func (a *allocatorFinder) measure(param *syntax.Variable, types map[string]bool, seen map[*syntax.Variable]bool) {
	if !mark(seen, param) {
		return
	}
	i := slices.Index(param.Function.Params, param)
	for _, call := range a.calls[param.Function] {
		if i >= len(call.Args) || !isUntypedPointer(call.Type) {
			continue
		}
		if arg := call.Args[i].WithoutCasts(); arg.Measured() != nil {
			types[arg.Measured().Spelling()] = true
		} else if arg.Kind == syntax.VariableRef && slices.Contains(call.in.Params, arg.Var) {
			a.measure(arg.Var, types, seen)
		}
	}
}

// mayAllocate counts a call through a pointer that returns void *, as a hook for malloc does.
func (a *allocatorFinder) mayAllocate(f *syntax.Function) bool {
	if model := a.models[f.ID]; model != nil {
		return slices.ContainsFunc(model.Result, isNewMemory)
	}
	may, ok := a.allocates[f]
	if !ok {
		a.allocates[f] = false
		may = slices.ContainsFunc(a.callsIn[f], func(call *syntax.Expr) bool {
			if call.Callee() == nil {
				return isUntypedPointer(call.Type)
			}
			return a.mayAllocate(call.Callee())
		})
		a.allocates[f] = may
	}
	return may
}

// returnsKept reports whether some result of f comes from memory, and not from its arguments or a new block.
func (a *allocatorFinder) returnsKept(f *syntax.Function, d definitions) (found bool) {
	seen := map[*syntax.Expr]bool{}
	var visit func(e *syntax.Expr)
	visit = func(e *syntax.Expr) {
		_, isNamed := cursorOf(e)
		switch {
		case !e.Type.IsPointer() || !mark(seen, e):
		case e.Kind == syntax.AddressOf || e.Kind == syntax.Decay:
			if whole := wholeOf(e.X); whole.Kind == syntax.Arrow || whole.Kind == syntax.Index {
				d.eachTerm(whole.X, visit)
			}
		case e.Kind == syntax.Call:
			found = found || e.Callee() != nil && e.Callee().Body != nil && !a.mayAllocate(e.Callee()) &&
				!slices.ContainsFunc(e.Args, func(arg *syntax.Expr) bool { return isUntypedPointer(arg.WithoutCasts().Type) })
		default:
			found = found || isNamed || e.Kind == syntax.Index || e.Kind == syntax.Deref
		}
	}
	d.eachTermOf(resultsOf(f), visit)
	return found
}

// keepsResult reports whether f stores a new block where it finds its results, and so may give the same one again.
func keepsResult(f *syntax.Function, d definitions) bool {
	var returned []cursor
	for _, result := range resultsOf(f) {
		returned = append(returned, d.originOf(result).cursors...)
	}
	return semantics.HasExpr(f.Body, func(e *syntax.Expr) bool {
		if e.Kind == syntax.Assign && (e.X.Type.IsPointer() && e.X.Kind != syntax.VariableRef || e.X.Var != nil && e.X.Var.Storage == syntax.Static) {
			c, isNamed := cursorOf(e.X)
			return (!isNamed || slices.Contains(returned, c)) && isUntypedPointer(e.X.Type) && d.originOf(e).isNewBlock
		}
		return false
	})
}

// passesSizes reports whether f has no parameters but those that it gives to call, and perhaps a struct.
func passesSizes(f *syntax.Function, call *syntax.Expr) bool {
	return !slices.ContainsFunc(f.Params, func(param *syntax.Variable) bool {
		isPassed := slices.ContainsFunc(call.Args, func(arg *syntax.Expr) bool { return arg.WithoutCasts().Var == param })
		return !isPassed && (param != f.Params[0] || !param.Type.IsPointer() || !param.Type.Elem.IsAggregate())
	})
}

func isNewMemory(p libc.Pointer) bool {
	return p.Source == libc.Fresh || p.Source == libc.FreshZero || libc.IsStorage(p.Slot)
}
