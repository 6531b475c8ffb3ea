// Package index answers questions on a finished analysis: which pointer is at a
// place in a file, how a target got into it, and what may write an object.
package index

import (
	"slices"
	"sort"
	"sync"

	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An Index answers many questions on one analysis, each without analysing
// again. It is safe for concurrent use.
type Index struct {
	Result *facts.Result

	values []*facts.PointsTo                     // by Expr.ID; nil where no run gets
	owners []*syntax.Function                    // by Expr.ID, for those with a value
	calls  map[*syntax.Expr][]*syntax.Function   // what each call may run
	edges  map[*syntax.Function][]facts.CallEdge // by callee

	storesByMember map[string][]*memoryStore
	writes         []pointerWrite

	objects *numbering

	mutex       sync.Mutex
	definitions map[*syntax.Function]*localFlow // made when first needed
}

// New takes the result of an analysis whose options came from ForIndex.
func New(result *facts.Result) *Index {
	program := result.Program
	x := &Index{
		Result: result,
		values: make([]*facts.PointsTo, program.ExprCount), owners: make([]*syntax.Function, program.ExprCount),
		calls: map[*syntax.Expr][]*syntax.Function{}, edges: map[*syntax.Function][]facts.CallEdge{},
		objects: newNumbering(), storesByMember: map[string][]*memoryStore{}, definitions: map[*syntax.Function]*localFlow{},
	}
	for _, list := range [][]facts.Fact{result.Facts, result.Reads} { // of p++, the value read is wanted
		for i := range list {
			x.values[list[i].Value.ID], x.owners[list[i].Value.ID] = list[i].PointsTo, list[i].Function
		}
	}
	for _, edge := range result.Calls {
		x.calls[edge.Site] = append(x.calls[edge.Site], edge.Callee)
		x.edges[edge.Callee] = append(x.edges[edge.Callee], edge)
	}
	x.listWrites()
	return x
}

// A Pointer is an expression or a declaration as the reader sees it: the
// expansions of a macro's argument and the copies of a header are merged.
type Pointer struct {
	// Fact is that of the first copy, with the targets of all. For a declaration without
	// an initialiser its Kind is Read, and it covers every read of the Variable.
	facts.Fact

	values []*syntax.Expr
}

// PointerAt returns the innermost pointer that covers a byte of a file. It is
// nil if there is none, or if no run gets there.
func (x *Index) PointerAt(file *syntax.File, offset int) *Pointer {
	var best *facts.Fact
	var copies []*facts.Fact
	// Of two facts with one span, a store tells more than a read, and a read more than its dereference.
	for _, list := range [][]facts.Fact{factsIn(x.Result.Facts, file), factsIn(x.Result.Reads, file)} {
		for i := 0; i < len(list) && int(list[i].Span.Start) <= offset; i++ {
			f := &list[i]
			if int(f.Span.End) <= offset || f.Span.Origin == syntax.MacroBody || f.Kind == facts.Deref || isImplicitConversion(f) {
				continue
			}
			if best == nil || f.Span.End-f.Span.Start < best.Span.End-best.Span.Start {
				best, copies = f, nil
			}
			if f.Span == best.Span && f.Kind == best.Kind {
				copies = append(copies, f)
			}
		}
	}
	if best == nil {
		return x.declaredAt(file, offset)
	}
	return NewPointer(*best, copies)
}

// isImplicitConversion is true of a fact that only repeats that of its operand.
func isImplicitConversion(f *facts.Fact) bool {
	return f.Kind == facts.Read && f.Value.Kind == syntax.Cast && f.Value.Implicit && f.Value.X.Type.IsPointer()
}

// factsIn returns the part of a list in source order that lies in one file.
func factsIn(list []facts.Fact, file *syntax.File) []facts.Fact {
	start := sort.Search(len(list), func(i int) bool { return list[i].Span.File.Path >= file.Path })
	list = list[start:]
	return list[:sort.Search(len(list), func(i int) bool { return list[i].Span.File != file })]
}

// NewPointer merges the copies of a fact.
func NewPointer(first facts.Fact, copies []*facts.Fact) *Pointer {
	p := &Pointer{Fact: first}
	var sets []*facts.PointsTo
	for _, f := range copies {
		if p.values = append(p.values, f.Value); !slices.Contains(sets, f.PointsTo) {
			sets = append(sets, f.PointsTo)
		}
	}
	p.PointsTo = facts.Union(sets...)
	return p
}

func (x *Index) declaredAt(file *syntax.File, offset int) *Pointer {
	variables := x.Result.Program.Variables
	i := slices.IndexFunc(variables, func(v *syntax.Variable) bool {
		return v.Span.File == file && int(v.Span.Start) <= offset && offset < int(v.Span.End) && v.Span.Origin != syntax.MacroBody && v.Type.IsPointer()
	})
	if i < 0 {
		return nil
	}
	declared, reads := variables[i], x.Result.Reads
	if declared.Function != nil {
		reads = factsIn(reads, file)
	}
	var copies []*facts.Fact
	for i := range reads {
		if e := reads[i].Value; e.Kind == syntax.VariableRef && e.Var.Span == declared.Span {
			copies = append(copies, &reads[i])
		}
	}
	if len(copies) == 0 {
		return nil
	}
	return NewPointer(facts.Fact{Kind: facts.Read, Span: declared.Span, Value: copies[0].Value, Variable: declared, Function: declared.Function}, copies)
}

// valueOf returns nil if e is no pointer, if no run gets to it, or if it is not in the project's files.
func (x *Index) valueOf(e *syntax.Expr) *facts.PointsTo {
	for x.values[e.ID] == nil && e.Kind == syntax.Cast {
		e = e.X
	}
	return x.values[e.ID]
}
