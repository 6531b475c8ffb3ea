package outline

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file finds the traits of expressions, and the sites that have facts.

func (o *outliner) initializer(v *syntax.Variable) trait {
	traits := o.value(v.Init)
	o.noteTaken(v.Init, v.Type)
	if v.Init != nil && v.Name != "" && v.Type.IsPointer() {
		o.addSite(facts.Fact{Kind: facts.Assign, Span: v.Span, Value: v.Init, Variable: v}, Stored)
	}
	return traits
}

func (o *outliner) addSite(site facts.Fact, t trait) {
	if o.traits[site.Value.ID] |= t; !o.noSites {
		site.Stmt, site.Function = o.stmt, o.Function
		o.Sites = append(o.Sites, site)
	}
}

// value outlines an expression whose object, if it is an lvalue, is read or written.
func (o *outliner) value(e *syntax.Expr) trait {
	if e == nil {
		return 0
	}
	traits := o.expression(e)
	o.accessed(e)
	if o.LoadsAreSites && e.Type.IsPointer() && (semantics.IsLvalue(e) || o.everyPointer) {
		o.addSite(facts.Fact{Kind: facts.Read, Span: e.Span, Value: e}, Loaded)
	}
	return traits
}

// expression outlines e, and returns the traits that its parent inherits.
func (o *outliner) expression(e *syntax.Expr) trait {
	if missing := int(e.ID) + 1 - len(o.traits); missing > 0 {
		o.traits = append(o.traits, make([]trait, missing)...)
	}
	o.Size++
	if e.Field != nil && e.Field.InUnion && e.Type.IsPointer() && o.Function != nil {
		o.inUnions = append(o.inUnions, e)
	}
	o.jumpsBack = o.jumpsBack || e.Kind == syntax.Unreadable
	var traits trait
	switch e.Kind {
	case syntax.AddressOf, syntax.Decay, syntax.Member:
		traits = o.expression(e.X)
		if e.Kind == syntax.AddressOf && e.X.Field != nil && e.X.Type.Kind == syntax.IntegerType {
			o.AddressMembers[e.X.Field.Name] = true
		}
		if e.X.Kind == syntax.VariableRef && e.Kind != syntax.Member {
			traits = 0
		}
	default:
		traits = o.value(e.X) | o.value(e.Y) | o.value(e.Z) | o.parts(e)
	}
	if traits |= o.own(e); semantics.IsSequenced(e) {
		traits |= Unstable | Sequenced
	}
	o.traits[e.ID] |= traits
	return traits
}

func (o *outliner) parts(e *syntax.Expr) trait {
	var traits trait
	if e.ExprParts != nil {
		for _, arg := range e.Args {
			if traits |= o.value(arg); e.Kind == syntax.Unreadable {
				o.noteAssigned(arg)
			}
		}
		for _, item := range e.Inits {
			traits |= o.value(item.Value)
		}
		o.statement(e.Body)
	}
	return traits
}

// own notes what e itself adds to its operands.
func (o *outliner) own(e *syntax.Expr) trait {
	switch e.Kind {
	case syntax.VariableRef:
		if !IsRegister(e.Var) {
			return Unstable
		}
	case syntax.Deref, syntax.Index, syntax.Arrow, syntax.VaArg:
		return Unstable
	case syntax.Cast:
		o.cast(e)
	case syntax.LabelAddress:
		if !slices.Contains(o.Addressed, e.Label) {
			o.Addressed = append(o.Addressed, e.Label)
		}
	case syntax.CompoundLiteral:
		return o.declare(e.Var)
	case syntax.Assign, syntax.PreStep, syntax.PostStep:
		o.assignment(e)
		return Unstable
	case syntax.Call:
		o.call(e)
	default:
	}
	return 0
}

func (o *outliner) cast(e *syntax.Expr) {
	if n := e.WithoutCasts(); e.Type.IsPointer() && e.Type.Elem.Kind != syntax.FunctionType && n.Kind == syntax.Constant && n.Value != 0 && n.Value != -1 {
		o.OtherSentinels = true
	}
	switch {
	case !e.Type.IsPointer():
	case e.X.Kind == syntax.Binary && e.X.Type.IsPointer():
		o.traits[e.X.ID] |= Recast
	case e.X.Type.IsPointer():
		o.noteTaken(e.X, e.Type)
	default:
		o.noteAddressHolders(e.X)
	}
}

// noteTaken notes the type as which a call's result is taken.
func (o *outliner) noteTaken(value *syntax.Expr, as *syntax.Type) {
	if value != nil && value.Kind == syntax.Call && as.IsPointer() && as.Elem.IsAggregate() {
		o.CastTo[value] = as.Elem
	}
}

// noteAddressHolders marks the variables and members that an integer is computed from.
func (o *outliner) noteAddressHolders(integer *syntax.Expr) {
	eachTerm(integer, func(term *syntax.Expr) {
		if term.Kind == syntax.VariableRef {
			o.CastBack[term.Var] = true
		} else if term.Field != nil {
			o.AddressMembers[term.Field.Name] = true
		}
	})
}

// eachTerm visits the operands under the casts and the arithmetic of an integer.
func eachTerm(e *syntax.Expr, visit func(*syntax.Expr)) {
	switch {
	case e == nil:
	case e.Type.Kind == syntax.IntegerType && (e.Kind == syntax.Cast || e.Kind == syntax.Unary || e.Kind == syntax.Binary && e.Op < syntax.Equal && !e.X.Type.IsPointer()):
		eachTerm(e.X, visit)
		eachTerm(e.Y, visit)
	case e.Kind == syntax.Conditional:
		eachTerm(e.Y, visit)
		eachTerm(e.Z, visit)
	default:
		visit(e)
	}
}

func (o *outliner) noteAssigned(e *syntax.Expr) {
	if e.Kind == syntax.VariableRef && IsRegister(e.Var) {
		ordered.Put(&o.Assigned, e.Var, true)
	}
}

func (o *outliner) assignment(e *syntax.Expr) {
	o.noteAssigned(e.X)
	if e.X.Type.IsPointer() {
		o.noteTaken(e.Y, e.X.Type)
		o.addSite(facts.Fact{Kind: facts.Assign, Span: e.X.Span, Value: e, Site: e}, Stored)
	} else if e.X.Field != nil {
		eachTerm(e.Y, func(term *syntax.Expr) {
			if term.Type.IsPointer() {
				o.AddressMembers[e.X.Field.Name] = true
			}
		})
	}
}

func (o *outliner) call(e *syntax.Expr) {
	o.Calls = append(o.Calls, e)
	if e.Callee() == nil {
		o.dereference(e.X, e, facts.Call)
	}
	o.ReturnsTwice = o.ReturnsTwice || e.Callee() != nil && e.Callee().Name == "vfork"
	model := o.ModelOf(e)
	if model == nil {
		return
	}
	o.SetsJump = o.SetsJump || model.Control == libc.SetJump
	o.ReturnsTwice = o.ReturnsTwice || o.SetsJump
	if model.Returns(libc.FreshStack) {
		o.Allocas = append(o.Allocas, e)
	}
	for _, arg := range model.Required(e) {
		if i := arg.Index(); i < len(e.Args) && e.Args[i].Type.IsPointer() {
			// A literal or an array as an argument is no dereference worth a fact.
			if pointer, _ := semantics.AddressBase(e.Args[i]); pointer != nil {
				o.dereference(pointer, e, facts.Argument)
			}
		}
	}
	for i, arg := range e.Args {
		use := model.UseOf(libc.Arg(i + 1))
		if (use == libc.Counted || use == libc.Printed || use == libc.Scanned) && arg.Type.IsPointer() {
			if pointer, _ := semantics.AddressBase(arg); pointer != nil && !o.Is(pointer, Dereferenced) {
				o.addSite(facts.Fact{Kind: facts.Read, Use: facts.Argument, Span: pointer.Span, Value: pointer, Site: e}, Loaded)
			}
		}
	}
}

// accessed makes a site of the dereference, if any, through which an lvalue is reached.
func (o *outliner) accessed(lvalue *syntax.Expr) {
	site := semantics.DereferenceIn(lvalue)
	if site == nil || lvalue.Type.Kind == syntax.VoidType || lvalue.Type.Kind == syntax.FunctionType {
		return
	}
	pointer, inner := semantics.AddressBase(site.X)
	switch {
	case pointer == nil:
		pointer = site.X
	case inner != nil:
		site = inner
	}
	o.dereference(pointer, site, facts.Access)
}

func (o *outliner) dereference(pointer, site *syntax.Expr, use facts.Use) {
	if pointer.Type.IsPointer() && !o.Is(pointer, Dereferenced) {
		o.addSite(facts.Fact{Kind: facts.Deref, Use: use, Span: pointer.Span, Value: pointer, Site: site}, Dereferenced)
	}
}
