package graph

import (
	"path/filepath"

	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// OfCalls returns the call graph of the project's functions. Direct calls of
// the system's functions are left out, unless system is set.
func OfCalls(result *treewalk.Result, system bool) *Graph {
	b := newBuilder[*syntax.Function](Calls)
	definitions := map[string]int{}
	for _, f := range result.Program.Functions {
		if f.Body != nil {
			definitions[f.Name]++
		}
	}
	node := func(f *syntax.Function) int {
		return b.node(f, func() Node { return functionNode(f, definitions[f.Name] > 1) })
	}
	for _, f := range result.Program.Functions {
		if f.Body != nil && f.Span.InProject() {
			node(f)
		}
	}
	for call := range result.AllCalls {
		kind := Indirect
		if named := call.Site.Callee(); named != nil && named.Name == call.Callee.Name {
			kind = Direct
		}
		if system || call.Caller.Span.InProject() && (kind == Indirect || !call.Callee.System) {
			b.edge(Edge{From: node(call.Caller), To: node(call.Callee), Kind: kind})
		}
	}
	for i := range result.Facts {
		fact := &result.Facts[i]
		if fact.Kind == treewalk.Deref && fact.Use == treewalk.Call && callsUnseenCode(fact.PointsTo) {
			unknown := b.node(nil, func() Node { return Node{Label: "unknown", Kind: NodeKind(treewalk.Unknown)} })
			b.edge(Edge{From: node(fact.Function), To: unknown, Kind: Indirect})
		}
	}
	return &b.Graph
}

func callsUnseenCode(callee *treewalk.PointsTo) bool {
	return callee.Has(treewalk.Unknown) || callee.Has(treewalk.External)
}

func functionNode(f *syntax.Function, ambiguous bool) Node {
	node := Node{Label: f.Name, Kind: NodeKind(treewalk.Function), Span: f.Span, name: f.Name}
	switch {
	case f.Body == nil:
		node.Kind = Library
	case ambiguous:
		node.Label = QualifiedName(f)
	}
	return node
}

// QualifiedName tells f from functions of the same name in other files: "list.c:grow".
func QualifiedName(f *syntax.Function) string {
	return filepath.Base(f.Span.Position().Path) + ":" + f.Name
}
