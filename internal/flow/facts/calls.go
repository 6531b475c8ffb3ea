package facts

import "github.com/ptsannotate/ptsannotate/syntax"

// A WideCall stands for the edges of a call that may run over a thousand
// functions, as unknown code may in a very large program.
type WideCall struct {
	Caller  *syntax.Function
	Site    *syntax.Expr
	Callees []*syntax.Function // shared with other calls, so never change it
}

// AllCalls yields Calls, and then the edges of WideCalls, which may repeat some.
func (r *Result) AllCalls(yield func(CallEdge) bool) {
	for _, edge := range r.Calls {
		if !yield(edge) {
			return
		}
	}
	for _, call := range r.WideCalls {
		for _, callee := range call.Callees {
			if !yield(CallEdge{call.Caller, callee, call.Site}) {
				return
			}
		}
	}
}

// A CalleeList identifies a list of callees that calls may share, as a key for a memo.
type CalleeList struct {
	first  **syntax.Function
	length int
}

// ListOf returns the identity of a list that never changes.
func ListOf(callees []*syntax.Function) CalleeList {
	if len(callees) == 0 {
		return CalleeList{}
	}
	return CalleeList{&callees[0], len(callees)}
}
