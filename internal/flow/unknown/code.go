// Package unknown plays the code that a walk cannot follow in order: functions
// with neither a body nor a model, threads, and signal handlers.
package unknown

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/record"
	"github.com/ptsannotate/ptsannotate/internal/flow/summary"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Code is all the code that one walk cannot see.
type Code struct {
	*machine.Machine
	// CallsMissingCode is set once a function of the program's own is called that has no definition.
	CallsMissingCode bool

	walker    Walker
	log       *record.Log
	summaries *summary.Cache

	threadDepth   int          // how many threads the walk is inside
	sharedStatics dataflow.Set // the functions and static variables that escaped inside one
}

// A Walker runs the program's own code.
type Walker interface {
	// Invoke runs a function. The site is nil if no expression calls it. It may change args.
	Invoke(f *syntax.Function, site *syntax.Expr, args []dataflow.Set) dataflow.Set
	// ValueOf evaluates an expression.
	ValueOf(e *syntax.Expr) dataflow.Set
	// LongJump notes that control may go from the current state to a setjmp.
	LongJump()
	// Exit runs what runs as the program ends.
	Exit()
}

// New returns the unknown code of the walk that keeps a log.
func New(walker Walker, log *record.Log, summaries *summary.Cache) *Code {
	return &Code{Machine: log.Machine, walker: walker, log: log, summaries: summaries}
}

// CallUndefined calls a function that has neither a body nor a model.
func (u *Code) CallUndefined(f *syntax.Function, site *syntax.Expr, args []dataflow.Set) dataflow.Set {
	isOwn := objects.IsMissing(f)
	u.CallsMissingCode = u.CallsMissingCode || isOwn
	result := u.Call(site, args, isOwn)
	if site != nil {
		u.log.NoteLoss(site, record.UnknownCallee(f))
	}
	if f.Traits.NoReturn {
		u.walker.Exit()
	}
	if f.Traits.Allocates && site != nil && u.State.Live {
		return u.Sets.Union(u.Allocate(u.Names.Heap(site), dataflow.Unknown, nil), dataflow.Null)
	}
	return result
}

// Call runs code that we cannot see. If that is one of the program's
// own files, it can also name the exported globals.
func (u *Code) Call(site *syntax.Expr, args []dataflow.Set, linked bool) dataflow.Set {
	if u.Staged {
		u.ApplyWrites(u.Pre.Effects.WritesOf(nil, nil))
		u.walker.LongJump()
		return dataflow.Unknown
	}
	if linked {
		u.Escape(u.Env.Exported)
	}
	u.Escape(u.UnionOf(args))
	u.summaries.CallUnknown(site)
	if site != nil && !site.Type.IsPointer() && !site.Type.IsAggregate() {
		return dataflow.Number
	}
	return dataflow.Unknown
}

// RunBody is the body of all unknown code: any number of times, write
// whatever has escaped and call any function that has.
func (u *Code) RunBody() {
	u.Repeat(func() {
		u.StoreToEscaped(dataflow.Unknown)
		functions, _ := u.FunctionsIn(u.Escaped())
		for _, f := range functions {
			start := u.State
			u.callBack(f)
			u.State = u.Merge(start, u.State)
		}
	})
	u.walker.LongJump()
}

func (u *Code) callBack(f *syntax.Function) {
	if f.Body != nil && u.Models[f.ID] == nil || len(f.Candidates) > 0 {
		u.Escape(u.walker.Invoke(f, nil, u.UnknownArguments(f)))
	}
}
