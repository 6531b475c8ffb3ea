package facts

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file matches the nodes of a subset of a program with those of the whole.

// counterparts map a subset's nodes to the whole program's.
type counterparts struct {
	functions mapping[syntax.Function]
	variables mapping[syntax.Variable]
	stmts     mapping[syntax.Stmt]
	exprs     mapping[syntax.Expr]
}

type mapping[T any] map[*T]*T

// of returns a node itself if the whole program has nothing like it.
func (m mapping[T]) of(node *T) *T {
	if original := m[node]; original != nil {
		return original
	}
	return node
}

// A declaredAt is a name and its definition, which a header's many copies share. It has no place
// without a definition. A place is no Span, since each program reads a summary into files of its own.
type declaredAt struct {
	name  string
	place syntax.Position
}

func functionKey(f *syntax.Function) declaredAt {
	if f.Body == nil {
		return declaredAt{name: f.Name}
	}
	return declaredAt{f.Name, f.Span.Position()}
}

func variableKey(v *syntax.Variable) declaredAt {
	if !v.Defined {
		return declaredAt{name: v.Name}
	}
	return declaredAt{v.Name, v.Span.Position()}
}

// originals index the functions and file-scope variables of the whole program.
type originals struct {
	functions map[declaredAt][]*syntax.Function
	variables map[declaredAt][]*syntax.Variable
}

func indexOriginals(whole *syntax.Program) originals {
	o := originals{map[declaredAt][]*syntax.Function{}, map[declaredAt][]*syntax.Variable{}}
	for _, f := range whole.Functions {
		o.functions[functionKey(f)] = append(o.functions[functionKey(f)], f)
	}
	for _, v := range whole.Variables {
		if v.Function == nil {
			o.variables[variableKey(v)] = append(o.variables[variableKey(v)], v)
		}
	}
	return o
}

func (o originals) match(subset *syntax.Program) *counterparts {
	c := &counterparts{mapping[syntax.Function]{}, mapping[syntax.Variable]{}, mapping[syntax.Stmt]{}, mapping[syntax.Expr]{}}
	for _, f := range subset.Functions {
		for _, original := range sameUnitFirst(o.functions[functionKey(f)], f.Unit, func(f *syntax.Function) *syntax.Unit { return f.Unit }) {
			if c.pair(nodesOfFunction(f), nodesOfFunction(original)) {
				c.functions[f] = original
				break
			}
		}
	}
	for _, v := range subset.Variables {
		if v.Function != nil {
			continue
		}
		for _, original := range sameUnitFirst(o.variables[variableKey(v)], v.Unit, func(v *syntax.Variable) *syntax.Unit { return v.Unit }) {
			if c.pair(nodesOfVariable(v), nodesOfVariable(original)) {
				break
			}
		}
	}
	return c
}

// sameUnitFirst puts first the copy that a unit's own counterpart has.
func sameUnitFirst[T any](copies []*T, unit *syntax.Unit, unitOf func(*T) *syntax.Unit) []*T {
	at := slices.IndexFunc(copies, func(each *T) bool {
		other := unitOf(each)
		return unit != nil && other != nil && other.File == unit.File && slices.Equal(other.Flags, unit.Flags)
	})
	if at <= 0 {
		return copies
	}
	return slices.Concat(copies[at:at+1], copies[:at], copies[at+1:])
}

// nodes lists what a definition holds, in a fixed order.
type nodes struct {
	variables []*syntax.Variable
	stmts     []*syntax.Stmt
	exprs     []*syntax.Expr
}

func nodesOfFunction(f *syntax.Function) *nodes {
	n := &nodes{variables: slices.Clone(f.Params)}
	n.visitor().WalkStmt(f.Body)
	return n
}

func nodesOfVariable(v *syntax.Variable) *nodes {
	n := &nodes{}
	n.declare(v)
	return n
}

func (n *nodes) declare(v *syntax.Variable) {
	if n.variables = append(n.variables, v); v.Storage == syntax.Static { // a visitor takes the other initialisers
		n.visitor().WalkExpr(v.Init)
	}
}

func (n *nodes) visitor() syntax.Visitor {
	return syntax.Visitor{
		Stmt: func(s *syntax.Stmt) bool {
			n.stmts = append(n.stmts, s)
			for _, v := range s.Vars {
				n.declare(v)
			}
			return true
		},
		Expr: func(e *syntax.Expr) bool {
			if n.exprs = append(n.exprs, e); e.Kind == syntax.CompoundLiteral {
				n.declare(e.Var)
			}
			return true
		},
	}
}

// pair matches two definitions node for node, if they are the same code.
func (c *counterparts) pair(own, original *nodes) bool {
	sameExprs := slices.EqualFunc(own.exprs, original.exprs, func(a, b *syntax.Expr) bool { return a.Kind == b.Kind && a.Span.Start == b.Span.Start })
	if !sameExprs || len(own.stmts) != len(original.stmts) || len(own.variables) != len(original.variables) {
		return false
	}
	c.variables.add(own.variables, original.variables)
	c.stmts.add(own.stmts, original.stmts)
	c.exprs.add(own.exprs, original.exprs)
	return true
}

func (m mapping[T]) add(own, originals []*T) {
	for i, node := range own {
		m[node] = originals[i]
	}
}
