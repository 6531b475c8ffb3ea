package stable

import (
	"path/filepath"

	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Names gives each function, variable and expression a digest that no other has.
// Namesakes are told apart by their order, so a name may pass to another thing
// after an edit: only the digest of its contents says that it is the same. No
// name depends on the directory that the program lies in. Names is safe for concurrent use.
type Names struct {
	program   *syntax.Program
	functions []Digest // by ID, as the rest are
	variables []Digest
	sites     []Digest
	exprs     []*syntax.Expr
	owners    []int32 // of each expression, the ID of its function plus one
	first     []int32 // by function, the ID of its first expression; the others follow

	sitesOfObjects []*syntax.Expr
}

// NewNames names all of a program.
func NewNames(program *syntax.Program) *Names {
	n := &Names{
		program: program, functions: make([]Digest, len(program.Functions)), variables: make([]Digest, len(program.Variables)),
		sites: make([]Digest, program.ExprCount), exprs: make([]*syntax.Expr, program.ExprCount), owners: make([]int32, program.ExprCount),
		first: make([]int32, len(program.Functions)),
	}
	taken := namesakes{}
	for _, f := range program.Functions {
		n.functions[f.ID] = taken.next(inFile(Digest(signatures.Function).WithText(f.Name), f.Static, f.Span))
	}
	for _, v := range program.Variables {
		name := inFile(Digest(signatures.Variable).WithText(v.Name), !v.Exported && v.Function == nil, v.Span)
		if v.Function != nil {
			name = name.With(uint64(n.functions[v.Function.ID]))
		}
		n.variables[v.ID] = taken.next(name)
	}
	s := &siteNamer{Names: n}
	visitor := syntax.Visitor{Expr: s.name}
	for _, f := range program.Functions {
		s.start(n.functions[f.ID])
		s.function = f.ID + 1
		visitor.WalkStmt(f.Body)
		n.first[f.ID] = s.first
	}
	for _, v := range program.Variables {
		if v.Storage == syntax.Static && v.Init != nil {
			s.start(n.variables[v.ID])
			visitor.WalkExpr(v.Init)
		}
	}
	return n
}

func inFile(name Digest, isPrivate bool, at syntax.Span) Digest {
	if isPrivate && at.File != nil {
		return name.WithText(filepath.Base(at.File.Abs))
	}
	return name
}

// namesakes counts the uses of each name.
type namesakes map[Digest]uint64

func (taken namesakes) next(name Digest) Digest {
	taken[name]++
	return name.With(taken[name])
}

// A siteNamer names the expressions of one function or initialiser. Those that
// make objects are counted among their like, so that few are renamed when one is added.
type siteNamer struct {
	*Names
	owner    Digest
	function int32 // as in owners
	first    int32
	byKind   [syntax.LabelAddress + 1]uint64
	byText   namesakes
}

func (s *siteNamer) start(owner Digest) { *s = siteNamer{Names: s.Names, owner: owner, first: -1} }

func (s *siteNamer) name(e *syntax.Expr) bool {
	if s.exprs[e.ID], s.owners[e.ID] = e, s.function; s.first < 0 {
		s.first = e.ID
	}
	if e.Kind == syntax.Call || e.Kind == syntax.StringLiteral || e.Kind == syntax.StatementExpr {
		s.sitesOfObjects = append(s.sitesOfObjects, e)
	}
	text := ""
	if e.Kind == syntax.StringLiteral {
		text = e.Span.Text()
	} else if callee := e.Callee(); callee != nil {
		text = callee.Name
	}
	if text == "" {
		s.byKind[e.Kind]++
		s.sites[e.ID] = s.owner.With(s.byKind[e.Kind]<<8 | uint64(e.Kind))
		return true
	}
	if s.byText == nil {
		s.byText = namesakes{}
	}
	s.sites[e.ID] = s.byText.next(s.owner.WithText(text))
	return true
}

// Function returns the name of f.
func (n *Names) Function(f *syntax.Function) Digest { return n.functions[f.ID] }

// Variable returns the name of v.
func (n *Names) Variable(v *syntax.Variable) Digest { return n.variables[v.ID] }

// Node returns the name of the variable, function or expression that makes an object, or zero.
func (n *Names) Node(s signatures.Signature) Digest {
	names := n.sites
	switch s.Kind {
	case signatures.Variable, signatures.External:
		names = n.variables
	case signatures.Function:
		names = n.functions
	case signatures.Heap, signatures.Stack, signatures.String:
	default:
		if s.Node == 0 {
			return 0
		}
	}
	if s.Node < 0 || int(s.Node) >= len(names) { // an engine or a question made it up
		return Digest(s.Node)
	}
	return names[s.Node]
}

// Object returns the name of an object.
func (n *Names) Object(s signatures.Signature) Digest { return ObjectName(n.Node(s), s) }

// ObjectName is Object, given the name of the node.
func ObjectName(node Digest, s signatures.Signature) Digest {
	return node.WithText(s.Identifier).With(uint64(s.Kind)<<8 | uint64(s.Age))
}

// Rank orders objects by their names, and those of one name by age.
func (n *Names) Rank(s signatures.Signature) uint64 {
	age := s.Age
	s.Age = signatures.Newest
	return uint64(n.Object(s))<<2 | uint64(age)
}

// Place returns the function of the expression with an ID, and its number there.
// The function is nil for an expression in a static initialiser.
func (n *Names) Place(id int32) (f *syntax.Function, offset int32) {
	if int(id) >= len(n.owners) || n.owners[id] == 0 {
		return nil, 0
	}
	f = n.program.Functions[n.owners[id]-1]
	return f, id - n.first[f.ID]
}

// ExprAt is the inverse of Place.
func (n *Names) ExprAt(f *syntax.Function, offset int32) *syntax.Expr {
	return n.exprs[n.first[f.ID]+offset]
}

// Has reports whether e is part of the program.
func (n *Names) Has(e *syntax.Expr) bool { return int(e.ID) < len(n.exprs) && n.exprs[e.ID] == e }

// Sites yields with their names the expressions that may make an object.
func (n *Names) Sites(yield func(Digest, *syntax.Expr) bool) {
	for _, e := range n.sitesOfObjects {
		if !yield(n.sites[e.ID], e) {
			return
		}
	}
}
