package unknown

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Share tells the running threads of objects that have just escaped. They may call any function among them.
func (u *Code) Share(added dataflow.Set) {
	u.ForgetReads(func(read layout.Access) bool { return u.MayBeShared(read.Pointer) })
	if u.threadDepth > 0 {
		u.sharedStatics = u.Sets.Union(u.sharedStatics, u.Sets.Filter(added, u.isStatic))
	}
	functions, _ := u.FunctionsIn(added)
	for _, f := range functions {
		if u.State.Live {
			u.Spawn(f, nil, u.UnknownArguments(f))
		}
	}
}

func (u *Code) isStatic(l signatures.Location) bool {
	o := u.Space.Object(l)
	v := u.Names.VariableOf(o)
	return v != nil && v.Storage == syntax.Static || u.Space.Kind(o) == signatures.Function
}

// CanRunConcurrently reports whether f has code that could run beside the caller's.
func (u *Code) CanRunConcurrently(f *syntax.Function) bool {
	return f.Body != nil || len(f.Candidates) > 0
}

// Spawn lets f run from now on. It is walked until it touches no more globals.
func (u *Code) Spawn(f *syntax.Function, site *syntax.Expr, args []dataflow.Set) {
	if !u.CanRunConcurrently(f) {
		return
	}
	u.Escape(u.UnionOf(args))
	u.Repeat(func() {
		outer, start := u.Frame.Footprint, u.State
		u.Frame.Footprint = dataflow.Footprint{}
		u.threadDepth++
		u.Escape(u.walker.Invoke(f, site, slices.Clone(args)))
		u.threadDepth--
		u.State = u.Merge(start, u.State)
		var touched []signatures.Location
		var perThread []*syntax.Variable
		u.Frame.Footprint.Each(func(o signatures.Object, _ bool) {
			if v := u.Names.VariableOf(o); v != nil && v.Storage == syntax.Static && u.IsWritable(o) && u.mayHoldAddress(v, o) {
				touched = append(touched, u.Space.Start(o))
				if v.ThreadLocal && v.Init != nil {
					perThread = append(perThread, v)
				}
			}
		})
		outer.Add(&u.Frame.Footprint)
		u.Frame.Footprint = outer
		for _, v := range perThread {
			u.Escape(u.walker.ValueOf(v.Init)) // the new thread's copy starts from it
		}
		// A thread that never returns hands back no state, so what it shared is noted on the side.
		u.Escape(u.Sets.Union(u.Sets.Of(touched), u.sharedStatics))
	})
}

// mayHoldAddress keeps a handler that only counts from sharing anything.
func (u *Code) mayHoldAddress(v *syntax.Variable, o signatures.Object) bool {
	return v.Type.IsAggregate() || v.Type.IsPointer() || u.HasAddress(u.HeldBy(o))
}
