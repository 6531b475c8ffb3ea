package assign

import (
	"slices"
	"strconv"
	"strings"

	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

func (x *extractor) call(e *syntax.Expr) Node {
	callee := e.Callee()
	var target Node
	if callee == nil {
		target = x.value(e.X)
	}
	signature := functionType(e.X.Type)
	params := signature.Params
	args := make([]Node, len(e.Args))
	for i, arg := range e.Args {
		n := x.value(arg)
		if i < len(params) {
			if !arg.IsZero() {
				x.convert(arg.Type, params[i])
			}
			if callee == nil || x.models[callee.ID] == nil {
				n = x.retype(n, arg, params[i])
			}
		}
		if x.isWord(arg.Type) || isRaw(arg.Type) && x.passesBytes(callee) || arg.Type.IsAggregate() {
			args[i] = n
		}
		if i >= len(params) && arg.Type.Kind == syntax.IntegerType && takesFormat(signature) {
			args[i] = x.addresses(args[i])
		}
	}
	x.site = e
	defer func() { x.site = nil }()
	if callee == nil {
		return x.invoke(&Call{Target: target, Args: args, Checked: true}, e.Type)
	}
	result := x.callFunction(callee, args, e.Type)
	if model := x.models[callee.ID]; callee.Traits.NoReturn || model != nil && model.Ends(e) {
		x.env = nil
	}
	return result
}

// takesFormat reports whether a string comes before the variable arguments. It
// then says which are numbers, so va_arg reads none of those as a pointer.
func takesFormat(t *syntax.Type) bool {
	if !t.Variadic || len(t.Params) == 0 {
		return false
	}
	last := t.Params[len(t.Params)-1]
	return last.IsPointer() && last.Elem.Kind == syntax.IntegerType && last.Elem.Size == 1
}

// passesBytes reports whether f may put together a pointer from characters or vectors that it is given.
func (x *extractor) passesBytes(f *syntax.Function) bool {
	return f != nil && (x.isDefined(f) || x.models[f.ID] != nil && x.models[f.ID].Lanes)
}

func functionType(t *syntax.Type) *syntax.Type {
	if t.IsPointer() {
		return t.Elem
	}
	return t
}

// callFunction calls f by name. The type of the result is nil if it is not used.
func (x *extractor) callFunction(f *syntax.Function, args []Node, result *syntax.Type) Node {
	if len(f.Candidates) > 0 {
		var all Node
		for _, candidate := range f.Candidates {
			all = x.join(all, x.callFunction(candidate, args, result))
		}
		return all
	}
	if x.IsPool(f) {
		return x.piece(x.site, x.invoke(&Call{Callee: f, Args: args}, result), x.pools[f])
	}
	if x.unlinked || f.Body != nil && x.models[f.ID] == nil {
		return x.invoke(&Call{Callee: f, Args: args}, result)
	}
	if x.isDefined(f) {
		x.invoke(&Call{Callee: f, Args: args}, nil)
	} else {
		x.invoke(&Call{Callee: f, Expanded: true}, nil)
	}
	return x.callUndefined(f, args)
}

func (x *extractor) invoke(call *Call, result *syntax.Type) Node {
	if result != nil && (x.isWord(result) || isRaw(result) || result.IsAggregate()) {
		call.Result = x.NewNode()
	}
	call.Repeats = x.loops > 0
	x.emit(Op{Kind: Invoke, Call: call})
	return call.Result
}

// callUndefined spells out what a model says, or what unknown code may do.
func (x *extractor) callUndefined(f *syntax.Function, args []Node) Node {
	if model := x.models[f.ID]; model != nil {
		if x.owner != nil && model.Finds != 0 {
			x.loadsPlugins = true
			x.Types.MarkOpaque(x.owner.Type)
		}
		return (&modelled{extractor: x, callee: f, args: args}).apply(model)
	}
	x.Types.Reveal(f.Type)
	for i, arg := range args {
		if arg != 0 && arg != x.number && arg != x.null {
			reach := x.ReachOf(f.Type, x.site, i)
			if reach == KnownMembers && takesAnyBytes(f, i) {
				reach = AllBytes
			}
			x.emit(Op{Kind: Escape, Src: arg, Reach: reach})
		}
	}
	x.emit(Op{Kind: Unseen, Foreign: !f.System})
	if !f.Traits.Allocates {
		return x.opaque(f.Type.Elem)
	}
	block := x.define(Op{Kind: Allocate})
	x.fill(block, x.unknown, signatures.Unbounded)
	if f.Traits.ReturnsNonNull {
		return block
	}
	return x.join(block, x.null)
}

// takesAnyBytes reports whether parameter i of a system function, such as insque, is
// a void * that it has a use for itself, since it takes no callback to pass it to.
func takesAnyBytes(f *syntax.Function, i int) bool {
	params := f.Type.Params
	return f.System && i < len(params) && params[i].IsPointer() && params[i].Elem.Kind == syntax.VoidType && !slices.ContainsFunc(params, isCodePointer)
}

// ReachOf says what unknown code of type t may do with argument i of a call, which may be nil.
func (p *Program) ReachOf(t *syntax.Type, call *syntax.Expr, i int) Reach {
	t = functionType(t)
	if p.Types.Ignore || call == nil || call.Kind != syntax.Call || i >= len(call.Args) {
		return KnownMembers
	}
	arg := call.Args[i]
	given := arg.WithoutCasts().Type
	isSize := func(t *syntax.Type) bool {
		return t.Kind == syntax.IntegerType && t.Unsigned && 2*t.Size >= p.Names.Program.PointerSize
	}
	switch {
	case given.Kind == syntax.IntegerType && !semantics.IsAddress(arg), given.IsPointer() && given.Elem.Kind == syntax.IntegerType && given.Elem.Size == 1 && i < len(t.Params) && t.Params[i].IsPointer() && t.Params[i].Elem.Size == 1:
		return NoPointers
	case given.IsPointer() && given.Elem.IsPointer():
		return AllBytes
	case i < len(t.Params) && t.Params[i].IsPointer() && t.Params[i].Elem.Size <= 1 && !t.Params[i].Elem.IsAggregate() && slices.ContainsFunc(t.Params[i+1:], isSize):
		return AllBytes
	default:
		return KnownMembers
	}
}

// convert notes a function pointer that becomes a value of another type, or the
// other way round. A call may then reach a function of another signature.
func (x *extractor) convert(from, to *syntax.Type) {
	x.notePun(from, to)
	if to.Kind == syntax.VoidType || to.Bool || !isCodePointer(from) && !isCodePointer(to) {
		return
	}
	if before, after := x.signatureOf(functionType(from)), x.signatureOf(functionType(to)); before != after {
		x.converted[before], x.convertedTo[after] = true, true
		if isCodePointer(to) && (!isCodePointer(from) || len(from.Elem.Params) == 0) {
			x.madeFromAny[after] = true
		}
	}
}

// MayBeLoaded reports whether a function pointer of type t may be what dlsym gave.
// Any other function of a plugin is found through the types of those.
func (p *Program) MayBeLoaded(t *syntax.Type) bool {
	return p.loadsPlugins && (p.madeFromAny[p.signatureOf(functionType(t))] || p.punned[ShapeOf(typing.Code)])
}

func isCodePointer(t *syntax.Type) bool { return t.IsPointer() && t.Elem.Kind == syntax.FunctionType }

// signatureOf spells the parameters of a function type, as far as a call with
// other ones would be an error that programs do not make.
func (p *Program) signatureOf(t *syntax.Type) string {
	if t.Kind != syntax.FunctionType {
		return "?"
	}
	signature, ok := p.signature[t]
	if !ok {
		parts := make([]string, len(t.Params))
		for i, param := range t.Params {
			parts[i] = strconv.Itoa(int(param.Kind))
			if param.IsPointer() && param.Elem.Kind == syntax.StructType {
				parts[i] += param.Elem.Name
			}
		}
		signature = strings.Join(parts, ",")
		p.signature[t] = signature
	}
	return signature
}

// MayCall reports whether the indirect call op may run f, judging by types.
func (p *Program) MayCall(op *Op, f *syntax.Function) bool {
	if !op.Call.Checked {
		return true
	}
	called, args := functionType(op.Site.X.Type), len(op.Site.Args)
	if len(f.Type.Params) > args {
		return false
	}
	signature := p.signatureOf(f.Type)
	unprototyped := len(called.Params) == 0 || len(f.Type.Params) == 0 && (f.Body == nil || len(f.Params) > 0)
	return unprototyped || p.converted[signature] && p.convertedTo[p.signatureOf(called)] || signature == p.signatureOf(called)
}

// Mismatches reports whether the call op through a pointer passes another type where its callee takes a pointer to a struct.
func (p *Program) Mismatches(op *Op, i int, param *syntax.Type) bool {
	if p.Types.Ignore || !param.IsPointer() || !p.Types.IsRecord(p.Types.Of(param.Elem)) {
		return false
	}
	passed := op.Site.Args[i].Type
	return !passed.IsPointer() || p.Types.Of(passed.Elem) != p.Types.Of(param.Elem)
}
