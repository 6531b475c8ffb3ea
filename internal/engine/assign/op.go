// Package assign extracts a program's assignments and calls from its tree, for
// every engine but flow. Library models, unknown code and struct values are
// spelled out here, so an engine sees only the few operations of Kind.
//
// A local whose address is never taken gets a node for each assignment. The
// value of a struct is its address, and the receiver copies the bytes.
package assign

import (
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/internal/support/dense"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Node holds a set of locations. The zero Node holds none.
type Node int32

// Kind says what an Op does.
type Kind uint8

// The kinds of operation. Those before Store define Dst.
const (
	Copy     Kind = iota // Dst = Src
	Move                 // Dst = Src, moved
	Address              // Dst = Src, without what is a plain number
	Allocate             // Dst = a new block, named after Site; with a Src, a piece of the pool that Src points into
	Load                 // Dst = *Src
	When                 // Dst = Src, if the two nodes of Guard meet
	Store                // *Dst = Src; with no Src, it writes something that is no pointer
	Block                // *Dst = *Src, Size bytes
	Escape               // Src is handed to unknown code
	Unseen               // unknown code runs at Site
	Invoke               // Call runs
)

// An Access is the part of an object that a Load, Store or Block touches.
type Access struct {
	Offset     int64 // from where the pointer points
	Size       int64 // signatures.Unbounded if not known
	Shape      Shape
	Member     Member
	Incomplete bool // the type that it points to is
	InUnion    bool
	Variant    Variant
}

// A Variant tells apart the members of a union that have one Shape: pointers to
// characters from those to other numbers, and pointers to functions by their parameters.
type Variant int32

// The first values of Variant. Each signature has its own after them.
const (
	AnyVariant Variant = iota
	Text
)

// A Shape is what the type of an access says about the value. Each type of
// pointer has its own, after those named here.
type Shape int32

// The shapes that are not of one pointer type.
const (
	AnyShape         Shape = iota
	VariableArgument       // the next one of the va_list that is loaded from
	Integer                // outside a struct, or in a union
	IntegerMember          // a struct's member that is declared an integer, outside any union
	PlainInteger           // computed, or in a tagged value; no pointer is read from it, nor it from a pointer
	AnyPointer             // void *
)

// ShapeOf returns the shape of a pointer to p.
func ShapeOf(p typing.Pointee) Shape { return AnyPointer + Shape(p) }

// Pointee is what a pointer of shape s points to.
func (s Shape) Pointee() typing.Pointee { return typing.Pointee(max(s-AnyPointer, 0)) }

// Reach is what unknown code may do with a pointer that it is given. It may always keep it and hand it back.
type Reach uint8

// The degrees of Reach.
const (
	KnownMembers Reach = iota // read and write the members whose types it knows
	NoPointers                // nothing more: to it, this is text or a number
	AllBytes                  // it is told the size, or that a pointer lies there
)

// An Op is one assignment or call.
type Op struct {
	Kind Kind
	// Foreign is set for Unseen code that is not the system's, and so may name exported variables.
	Foreign bool
	// FromText and ToText are set for the sides of a Block that are declared as char pointers.
	FromText, ToText bool
	// OfText is set for a Block between char pointers, in a function that takes nothing else for characters.
	OfText bool
	// Resizes is set for the Block of realloc.
	Resizes bool
	// OnStack is set for the Allocate of alloca.
	OnStack bool
	// Contents is set for the Allocate of a piece.
	Contents Contents
	// Reach says how far the receiver of an Escape gets.
	Reach Reach
	// Returned is set in a Wrapper for the allocation that it returns, which its caller names.
	Returned bool
	// Time orders the statements of a body. Those in one loop share a time.
	Time     int32
	Dst, Src Node
	Guard    [2]Node
	Move     objects.Move
	Access
	Field *syntax.Field // that a Load, Store or Move names, if any
	Site  *syntax.Expr  // the call that the operation is part of, or the expression that it filters
	Call  *Call
	// Outer is the call for which a Returned operation was repeated.
	Outer *Op
}

// A Call is a direct or indirect call, or a library's callback.
type Call struct {
	Callee *syntax.Function // nil if the call goes to what Target holds
	Body   *Body            // what runs, if not the callee's entry in Program.Bodies
	Target Node
	Args   []Node
	Result Node
	// Checked is set when Site gives the types of the arguments.
	Checked bool
	// Expanded is set when the callee's effects are spelled out beside the call.
	Expanded   bool
	Depth      int  // calls through pointers among the wrappers that it was repeated for
	Concurrent bool // starts a thread or installs a handler
	Repeats    bool // it is in a loop, or in no fixed order with another call
}

// A Cast converts Src, which gives Dst.
type Cast struct {
	Src, Dst Node
	To       typing.Pointee
	Kind     typing.CastKind
}

// A Body is the operations of a function.
type Body struct {
	Func   *syntax.Function // nil for the initialisers of static variables
	Params []Node
	Rest   Node // the variable arguments
	Result Node
	Ops    []Op
	// Wrapper is the part of an allocation wrapper that is repeated at each call.
	Wrapper *Body
}

// A Program is the operations of all functions.
type Program struct {
	Names   *objects.Names
	Types   *typing.Table
	Statics *Body
	// Bodies is indexed by function. One without a definition has a body only
	// if its address is taken.
	Bodies []*Body
	// Entries are called from outside. Open is set when they are not main, and
	// so have a caller that shares memory with them.
	Entries []*syntax.Function
	Open    bool
	// Parts, if an engine has compacted the bodies, holds for each node of the
	// original ones the nodes whose union it is.
	Parts [][]Node

	// Casts are the conversions that may make a pointer to a struct of something else.
	Casts []Cast
	// Pieces are the calls and macros that take a piece of a pool.
	Pieces []*syntax.Expr
	// Retyped are the pointers in functions whose value is filtered for the type that it is converted to.
	Retyped []*syntax.Expr

	answered          map[*syntax.Unit]bool
	pools             map[*syntax.Function]Contents
	conversionsAround map[*syntax.Expr]*conversions  // of each call that may give a new block
	calls             map[*syntax.Function][]located // by name, of the functions with a body
	onlyNew           map[*syntax.Function]bool
	uses              map[*syntax.Expr]typing.Use
	wrapped           map[*syntax.Expr]bool // the calls whose blocks a wrapper returns
	punned            map[Shape]bool        // pointers that are also accessed as another type
	members           []member
	values            []Node   // by expression
	variables         [][]Node // by variable
	constants         []constant
	byAddress         dense.Map[signatures.Location, Node]
	converted         map[string]bool // signatures of functions that are cast to other types
	convertedTo       map[string]bool // and those that other types are cast to
	madeFromAny       map[string]bool // and those of them that come from a void * or a generic function
	loadsPlugins      bool
	signature         map[*syntax.Type]string
	variants          map[string]Variant
}

// A constant is the location that a node holds plus one, or 0 if it is no Constant.
type constant signatures.Location

// NeedsAnswers reports whether f is to be solved even if nothing calls it.
func (p *Program) NeedsAnswers(f *syntax.Function) bool { return !p.answered[f.Unit] }

// Len is one more than the greatest Node.
func (p *Program) Len() int { return len(p.constants) }

// NewNode returns a node that no operation uses yet.
func (p *Program) NewNode() Node {
	p.constants = dense.Append(p.constants, 0)
	return Node(len(p.constants) - 1)
}

// Constant returns the node that holds exactly l. No operation may define it.
func (p *Program) Constant(l signatures.Location) Node {
	n := p.byAddress.At(l)
	if *n == 0 {
		*n = p.NewNode()
		p.constants[*n] = constant(l + 1)
	}
	return *n
}

// LocationOf returns what n holds, if it is a Constant.
func (p *Program) LocationOf(n Node) (signatures.Location, bool) {
	c := p.constants[n]
	return signatures.Location(max(c, 1) - 1), c != 0
}

// Value returns the node of an expression. For ++ and -- it is the value stored.
func (p *Program) Value(e *syntax.Expr) Node {
	if int(e.ID) >= len(p.values) {
		return 0
	}
	return p.values[e.ID]
}

// Values returns nodes that together hold every value of a scalar variable.
func (p *Program) Values(v *syntax.Variable) []Node { return p.variables[v.ID] }

// Inputs lists the nodes that a caller sets: the parameters, then Rest.
func (b *Body) Inputs() []Node { return append(b.Params[:len(b.Params):len(b.Params)], b.Rest) }

// Input returns the node that takes a call's argument i.
func (b *Body) Input(i int) Node {
	if i < len(b.Params) {
		return b.Params[i]
	}
	return b.Rest
}

// Defines returns the node that op gives a value, if any.
func (op *Op) Defines() Node {
	switch {
	case op.Kind < Store:
		return op.Dst
	case op.Kind == Invoke:
		return op.Call.Result
	default:
		return 0
	}
}

// Uses yields the nodes that op reads.
func (op *Op) Uses(yield func(Node) bool) {
	operands := [...]Node{op.Src, op.Guard[0], op.Guard[1], 0}
	var args []Node
	if op.Kind == Invoke {
		operands[3], args = op.Call.Target, op.Call.Args
	} else if op.Kind >= Store {
		operands[3] = op.Dst
	}
	for _, list := range [...][]Node{operands[:], args} {
		for _, n := range list {
			if n != 0 && !yield(n) {
				return
			}
		}
	}
}

// Renamed returns op with each of its nodes replaced.
func (op Op) Renamed(rename func(Node) Node) Op {
	replace := func(nodes ...*Node) {
		for _, n := range nodes {
			if *n != 0 {
				*n = rename(*n)
			}
		}
	}
	replace(&op.Dst, &op.Src, &op.Guard[0], &op.Guard[1])
	if op.Call != nil {
		call := *op.Call
		call.Args = append([]Node(nil), call.Args...)
		replace(&call.Target, &call.Result)
		for i := range call.Args {
			replace(&call.Args[i])
		}
		op.Call = &call
	}
	return op
}

// IsUntyped reports whether op can move a pointer only as an integer, or among bytes whose number is not known.
func (op *Op) IsUntyped() bool {
	if op.Kind == Block {
		return op.Size == 1 || op.Size == signatures.Unbounded && !op.Resizes
	}
	return (op.Kind == Load || op.Kind == Store) && op.Shape >= Integer && op.Shape < AnyPointer
}
