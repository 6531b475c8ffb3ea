package survey

import (
	"regexp"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// freeingName matches the names that programs give to a function that frees its argument: xfree, EVP_PKEY_free, freeReplyObject.
var freeingName = regexp.MustCompile(`(^[a-z]?|_)free($|_|[A-Z])|[a-z]Free($|[A-Z])`)

// destroyingName matches those that may as well mean only what the argument holds, as pthread_mutex_destroy does.
var destroyingName = regexp.MustCompile(`_(destroy|delete)$|[a-z](Destroy|Delete)$`)

// isHandle reports whether t points to a struct that the program has no definition of, and so cannot have made.
func isHandle(t *syntax.Type) bool {
	return t.IsPointer() && t.Elem.Kind == syntax.StructType && t.Elem.Size < 0
}

// AlwaysMeansBlock reports whether a function that frees a parameter of type t must mean its block, and not what that holds.
func AlwaysMeansBlock(t *syntax.Type) bool { return isVoidPointer(t) || isHandle(t) }

// findFreeingNames sets FreesByName. A function that some call gives the address of a variable
// or a member frees only what its argument holds, and one with a result may well be a query.
func (p *Program) findFreeingNames() {
	isAnyNamed := false
	for i := range p.functions {
		f := &p.functions[i]
		f.FreesByName = f.Body == nil && f.Model == nil && len(f.Candidates) == 0 && f.Type.Elem.Kind == syntax.VoidType &&
			len(f.Type.Params) == 1 && f.Type.Params[0].IsPointer() && !f.Type.Params[0].Elem.IsPointer() &&
			(freeingName.MatchString(f.Name) || isHandle(f.Type.Params[0]) && destroyingName.MatchString(f.Name))
		isAnyNamed = isAnyNamed || f.FreesByName
	}
	if !isAnyNamed {
		return
	}
	for f := range p.withCode {
		syntax.Visitor{Expr: func(e *syntax.Expr) bool {
			if callee := e.Callee(); callee != nil && p.Function(callee).FreesByName && len(e.Args) > 0 {
				kind := e.Args[0].WithoutCasts().Kind
				p.Function(callee).FreesByName = kind != syntax.AddressOf && kind != syntax.Decay
			}
			return true
		}}.WalkStmt(f.Body)
	}
}

// FreedByHook returns the index of the block that a call frees, if it goes through a pointer whose
// name and type say that it stands in for free, or else -1.
func FreedByHook(call *syntax.Expr) int {
	hook, t := call.X.WithoutCasts(), call.X.Type.Elem
	for hook.Kind == syntax.Deref || hook.Kind == syntax.Decay {
		hook = hook.X
	}
	isNamed := hook.Field != nil && freeingName.MatchString(hook.Field.Name) || hook.Var != nil && hook.Var.Storage == syntax.Static && freeingName.MatchString(hook.Var.Name)
	if !isNamed || t == nil || t.Kind != syntax.FunctionType || t.Elem.Kind != syntax.VoidType || len(call.Args) != len(t.Params) {
		return -1
	}
	// With two, one is the allocator's own state, and there is no telling which.
	i := slices.IndexFunc(t.Params, isVoidPointer)
	if slices.ContainsFunc(t.Params[i+1:], isVoidPointer) {
		return -1
	}
	return i
}

func isVoidPointer(t *syntax.Type) bool { return t.IsPointer() && t.Elem.Kind == syntax.VoidType }

// IsMessage reports whether the call gives a literal format and only numbers or text to code that is not given.
// Such a call is taken to log, and to change nothing that its arguments do not point to.
func IsMessage(call *syntax.Expr) bool {
	f := call.Callee()
	if f == nil || f.Body != nil || !f.Type.Variadic || len(f.Type.Params) == 0 || len(call.Args) < len(f.Type.Params) {
		return false
	}
	return semantics.LiteralOf(call.Args[len(f.Type.Params)-1]) != nil &&
		!slices.ContainsFunc(call.Args, func(arg *syntax.Expr) bool { return arg.Type.IsPointer() && arg.Type.Elem.Size != 1 })
}
