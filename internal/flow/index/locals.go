package index

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file finds the definitions that reach each use of a local.

// A flowPoint is a definition of a local, or with no variable a place where paths meet.
type flowPoint struct {
	previous []*flowPoint
	variable *syntax.Variable
	site     *syntax.Expr // the assignment or step; nil for a declaration or a parameter
	search   int          // the last to get here
}

// A localFlow gives the last point before each use of a local in one function.
type localFlow struct {
	before   map[*syntax.Expr]*flowPoint
	reaching map[*syntax.Expr][]*flowPoint // once asked for
	searches int
}

// definitionsOf returns the definitions that reach a use of a local, nearest first.
func (x *Index) definitionsOf(use *syntax.Expr) []*flowPoint {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	f := use.Var.Function
	if x.definitions[f] == nil {
		x.definitions[f] = newLocalFlow(f)
	}
	flow := x.definitions[f]
	found, known := flow.reaching[use]
	if known {
		return found
	}
	flow.searches++
	for work := []*flowPoint{flow.before[use]}; len(work) > 0; work = work[1:] {
		point := work[0]
		if point == nil || point.search == flow.searches {
			continue
		}
		if point.search = flow.searches; point.variable == use.Var {
			found = append(found, point)
		} else {
			work = append(work, point.previous...)
		}
	}
	flow.reaching[use] = found
	return found
}

type localFlowBuilder struct {
	*localFlow
	at                        *flowPoint // nil where no run gets
	onBreak, onContinue, head *flowPoint // head is that of the innermost switch
	hasDefault                bool
	labels                    map[string]*flowPoint
	computedGotos             *flowPoint
}

func newLocalFlow(f *syntax.Function) *localFlow {
	b := &localFlowBuilder{localFlow: &localFlow{before: map[*syntax.Expr]*flowPoint{}, reaching: map[*syntax.Expr][]*flowPoint{}}, labels: map[string]*flowPoint{}, computedGotos: &flowPoint{}}
	for _, parameter := range f.Params {
		b.define(parameter, nil)
	}
	b.statement(f.Body)
	return b.localFlow
}

func (b *localFlowBuilder) define(v *syntax.Variable, site *syntax.Expr) {
	if outline.IsRegister(v) {
		b.at = &flowPoint{previous: []*flowPoint{b.at}, variable: v, site: site}
	}
}

// meet goes on from here and from some other points.
func (b *localFlowBuilder) meet(others ...*flowPoint) *flowPoint {
	b.at = &flowPoint{previous: append(others, b.at)}
	return b.at
}

func (b *localFlowBuilder) jump(to *flowPoint) {
	if to != nil {
		to.previous = append(to.previous, b.at)
	}
	b.at = nil
}

func (b *localFlowBuilder) label(name string) *flowPoint {
	if b.labels[name] == nil {
		b.labels[name] = &flowPoint{}
	}
	return b.labels[name]
}

func (b *localFlowBuilder) statement(s *syntax.Stmt) {
	if s == nil {
		return
	}
	switch s.Kind {
	case syntax.If:
		b.either(s.Expr, func() { b.statement(s.Body) }, func() { b.statement(s.Else) })
	case syntax.While, syntax.DoWhile, syntax.For:
		b.loop(s)
	case syntax.Switch:
		b.switchStatement(s)
	case syntax.Case, syntax.Default:
		b.hasDefault = b.hasDefault || s.Kind == syntax.Default
		b.meet(b.head)
		b.statement(s.Body)
	case syntax.Labeled:
		b.meet(b.label(s.Label), b.computedGotos)
		b.statement(s.Body)
	case syntax.Goto:
		if b.expression(s.Expr); s.Expr != nil {
			b.jump(b.computedGotos)
		} else {
			b.jump(b.label(s.Label))
		}
	case syntax.Break:
		b.jump(b.onBreak)
	case syntax.Continue:
		b.jump(b.onContinue)
	case syntax.Return:
		b.expression(s.Expr)
		b.jump(nil)
	default:
		for _, e := range append(slices.Clip(s.Exprs), s.Expr) {
			b.expression(e)
		}
		for _, v := range s.Vars {
			b.expression(v.Init)
			b.define(v, nil)
		}
		for _, child := range s.List {
			b.statement(child)
		}
	}
}

func (b *localFlowBuilder) either(condition *syntax.Expr, first, second func()) {
	b.expression(condition)
	start := b.at
	first()
	end := b.at
	b.at = start
	second()
	b.meet(end)
}

func (b *localFlowBuilder) loop(s *syntax.Stmt) {
	b.statement(s.Init)
	outerBreak, outerContinue := b.onBreak, b.onContinue
	b.onBreak, b.onContinue = &flowPoint{}, &flowPoint{}
	test := func() {
		b.expression(s.Expr)
		if e := s.Expr; e != nil && (e.Kind != syntax.Constant || e.IsZero()) {
			b.onBreak.previous = append(b.onBreak.previous, b.at)
		}
	}
	top := b.meet()
	if s.Kind != syntax.DoWhile {
		test()
	}
	b.statement(s.Body)
	b.meet(b.onContinue)
	if b.expression(s.Post); s.Kind == syntax.DoWhile {
		test()
	}
	if s.Expr == nil || !s.Expr.IsZero() {
		b.jump(top)
	}
	b.at, b.onBreak, b.onContinue = b.onBreak, outerBreak, outerContinue
}

func (b *localFlowBuilder) switchStatement(s *syntax.Stmt) {
	b.expression(s.Expr)
	outerBreak, outerHead, outerDefault := b.onBreak, b.head, b.hasDefault
	b.onBreak, b.head, b.hasDefault, b.at = &flowPoint{}, b.at, false, nil
	b.statement(s.Body)
	if b.meet(b.onBreak); !b.hasDefault {
		b.meet(b.head)
	}
	b.onBreak, b.head, b.hasDefault = outerBreak, outerHead, outerDefault
}

func (b *localFlowBuilder) expression(root *syntax.Expr) {
	syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		switch e.Kind {
		case syntax.VariableRef:
			b.before[e] = b.at
		case syntax.LogicalAnd, syntax.LogicalOr, syntax.Conditional:
			b.either(e.X, func() { b.expression(e.Y) }, func() { b.expression(e.Z) })
		case syntax.Assign, syntax.PreStep, syntax.PostStep:
			b.expression(e.X)
			if b.expression(e.Y); e.X.Kind == syntax.VariableRef {
				b.define(e.X.Var, e)
			}
		case syntax.StatementExpr:
			b.statement(e.Body)
		default:
			return true
		}
		return false
	}}.WalkExpr(root)
}
