package index

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file takes the search of Index.Reasons through calls: to arguments, and to return statements.

// callsOf returns the calls that may have started f, and what the search is then inside.
func (s *reasonSearch) callsOf(f *syntax.Function, inside *callChain) ([]facts.CallEdge, *callChain) {
	if inside != nil {
		return []facts.CallEdge{{Callee: f, Site: inside.site}}, inside.outer
	}
	return s.edges[f], nil
}

func (s *reasonSearch) parameter(v *syntax.Variable, node flowNode, path *flowPath) {
	f := v.Function
	message := "passed as " + v.Name + " of " + f.Name
	calls, outer := s.callsOf(f, node.call)
	for _, call := range calls {
		args := call.Site.Args
		if i := slices.Index(f.Params, v); slices.Contains(s.calleesOf(call.Site), f) { // else a library calls it back
			args = args[min(i, len(args)):min(i+1, len(args))]
		}
		for _, arg := range args {
			if s.mayCarry(arg) {
				s.push(flowNode{arg, memoryPart{member: node.part.member}, outer}, path.then(directCost, arg.Span, message))
			}
		}
	}
	if kind := s.target.Kind; node.call == nil && (kind == facts.External || kind == facts.Unknown || kind == facts.Null) {
		cost := initialCost
		if len(calls) == 0 {
			cost = directCost
		}
		if len(calls) == 0 || f.Addressed || !f.Static && len(s.Result.Program.Mains) == 0 {
			s.origin(path.then(cost, v.Span, message+" by its caller"))
		}
	}
}

// variableArguments looks in the callers of the function that holds a va_arg, and in theirs if it was handed the list.
func (s *reasonSearch) variableArguments(node flowNode, path *flowPath) {
	const farthest = 8 // functions
	functions := []*syntax.Function{s.owners[node.expr.ID]}
	for i := 0; i < min(len(functions), farthest) && functions[i] != nil; i++ {
		f := functions[i]
		for _, call := range s.edges[f] {
			if !f.Type.Variadic {
				functions = append(functions, call.Caller)
				continue
			}
			for _, arg := range call.Site.Args[min(len(f.Params), len(call.Site.Args)):] {
				s.follow(flowNode{expr: arg}, path.then(otherStoreCost, arg.Span, "passed to "+f.Name))
			}
		}
	}
}

func (s *reasonSearch) result(node flowNode, path *flowPath) {
	call := node.expr
	if slices.ContainsFunc(s.target.Allocations, func(e *syntax.Expr) bool { return e.Span == call.Span }) && call.Type.IsPointer() {
		cost := 0
		if call.Span != s.target.Span { // the block left its wrapper through memory, not as its result
			cost = otherStoreCost
		}
		s.origin(path.then(cost, call.Span, "allocated by "+call.X.Source()))
		return
	}
	if called := s.valueOf(call.X); called != nil && s.target.Kind == facts.Unknown && (called.Has(facts.Unknown) || called.Has(facts.External)) {
		s.origin(path.then(directCost, call.Span, "returned by unknown code"))
	}
	if s.entered[call]++; s.entered[call] > tuning.MaxCallChains {
		return
	}
	for _, f := range s.calleesOf(call) {
		if model := libc.For(f); model != nil || f.Body == nil {
			s.libraryResult(node, f, model, path)
			continue
		}
		inside := &callChain{call, node.call}
		syntax.Visitor{Stmt: func(stmt *syntax.Stmt) bool {
			if stmt.Kind == syntax.Return && s.mayCarry(stmt.Expr) {
				s.push(flowNode{stmt.Expr, node.part, inside}, path.then(directCost, stmt.Span, "returned by "+f.Name))
			}
			return true
		}}.WalkStmt(f.Body)
	}
}

// libraryResult takes a function with a model, or with neither a model nor code.
func (s *reasonSearch) libraryResult(node flowNode, f *syntax.Function, model *libc.Model, path *flowPath) {
	call, message := node.expr, "returned by "+f.Name
	if model == nil {
		message += ", whose code is unknown"
	}
	returned := path.then(directCost, call.Span, message)
	for _, arg := range call.Args {
		s.follow(flowNode{expr: arg, call: node.call}, returned)
	}
	switch s.target.Kind {
	case facts.Null, facts.Sentinel, facts.External, facts.Unknown:
		if call.Type.IsPointer() {
			s.origin(returned)
		}
	default:
	}
}
