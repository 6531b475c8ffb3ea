// Package objects gives the things of a C program their signatures, the same
// for every engine, and says how C's pointer arithmetic moves a place.
package objects

import (
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Names maps a program's variables, functions and sites to objects and back.
// Each method returns the Newest object; an engine that does not tell ages
// apart uses that one for all of them.
type Names struct {
	Program *syntax.Program
	Space   *signatures.Space

	variables []signatures.Object
	functions []signatures.Object
	sites     map[int32]site // by the ID of the expression
	origins   map[*syntax.Expr][]*syntax.Expr
	externals map[signatures.Object]external
	children  map[child]signatures.Object
}

// A site is an expression, with the object that it last made.
type site struct {
	expr   *syntax.Expr
	object signatures.Object
}

// New returns the names for a program, in a new Space.
func New(program *syntax.Program) *Names {
	return &Names{
		Program:   program,
		Space:     signatures.NewSpace(),
		variables: make([]signatures.Object, len(program.Variables)),
		functions: make([]signatures.Object, len(program.Functions)),
		sites:     map[int32]site{},
		origins:   map[*syntax.Expr][]*syntax.Expr{},
		externals: map[signatures.Object]external{},
		children:  map[child]signatures.Object{},
	}
}

// Variable returns the object of v.
func (n *Names) Variable(v *syntax.Variable) signatures.Object {
	if n.variables[v.ID] == 0 {
		signature := signatures.Signature{Kind: signatures.Variable, Identifier: v.Name, Scope: v.Scope, Node: v.ID}
		if v.Function != nil {
			signature.Function = v.Function.Name
		}
		n.variables[v.ID] = n.Space.Intern(signature, sizeOf(v))
	}
	return n.variables[v.ID]
}

// sizeOf is unknown for a static struct whose initialiser may extend its last array.
func sizeOf(v *syntax.Variable) int64 {
	if fields := v.Type.Fields; len(fields) > 0 && fields[len(fields)-1].Type.Size <= 0 {
		return -1
	}
	return v.Type.Size
}

// IsConst reports whether a variable of type t keeps its first value.
func IsConst(t *syntax.Type) bool {
	return t.Const && !t.Volatile || t.Kind == syntax.ArrayType && IsConst(t.Elem)
}

// Function returns the object of f. The address of a label points to it too.
func (n *Names) Function(f *syntax.Function) signatures.Object {
	if n.functions[f.ID] == 0 {
		n.functions[f.ID] = n.Space.Intern(signatures.Signature{Kind: signatures.Function, Identifier: f.Name, Node: f.ID}, -1)
	}
	return n.functions[f.ID]
}

// Heap returns the object that a call of an allocator or a wrapper makes.
func (n *Names) Heap(call *syntax.Expr) signatures.Object { return n.site(signatures.Heap, call) }

// Stack returns the object that a call of alloca makes.
func (n *Names) Stack(call *syntax.Expr) signatures.Object { return n.site(signatures.Stack, call) }

// String returns the object of a string literal.
func (n *Names) String(literal *syntax.Expr) signatures.Object {
	return n.site(signatures.String, literal)
}

func (n *Names) site(kind signatures.Kind, e *syntax.Expr) signatures.Object {
	s := n.sites[e.ID]
	if s.expr != e || n.Space.Kind(s.object) != kind {
		s = site{e, n.Space.Intern(signatures.Signature{Kind: kind, Node: e.ID}, -1)}
		n.sites[e.ID] = s
	}
	return s.object
}

// Library returns the C library's own memory of that name, such as "getenv()" or "argv".
func (n *Names) Library(name string) signatures.Object {
	return n.Space.Intern(signatures.Signature{Kind: signatures.Library, Identifier: name}, -1)
}

// Hidden returns an object for an engine's own use. Facts never show it.
func (n *Names) Hidden(name string, node int32) signatures.Object {
	return n.Space.Intern(signatures.Signature{Kind: signatures.Hidden, Identifier: name, Node: node}, -1)
}

// VariableOf returns the variable that o names, or nil.
func (n *Names) VariableOf(o signatures.Object) *syntax.Variable {
	if n.Space.Kind(o) != signatures.Variable {
		return nil
	}
	return n.Program.Variables[n.Space.Signature(o).Node]
}

// FunctionOf returns the function that o names, or nil.
func (n *Names) FunctionOf(o signatures.Object) *syntax.Function {
	if n.Space.Kind(o) != signatures.Function {
		return nil
	}
	return n.Program.Functions[n.Space.Signature(o).Node]
}

// SiteOf returns the call or literal that makes o, or nil.
func (n *Names) SiteOf(o signatures.Object) *syntax.Expr {
	switch n.Space.Kind(o) {
	case signatures.Heap, signatures.Stack, signatures.String:
		return n.sites[n.Space.Signature(o).Node].expr
	default:
		return nil
	}
}

// IsMissing reports whether f, unless it has a model, belongs in a file that we were not given.
func IsMissing(f *syntax.Function) bool {
	return f.Body == nil && len(f.Candidates) == 0 && !f.System && !f.Traits.Weak
}
