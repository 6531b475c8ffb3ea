// Package machine is the abstract machine that the walk's rules drive: a state,
// and what loads, stores, allocations and escapes do to it.
//
// Load and Store are the way in for an assignment. They reach the table directly
// for the program's own objects, through external.go for those that an entry's
// caller provides, through escape.go for unknown pointers, and through
// inherited.go in a staged walk. Each store also tells known.go, which keeps the
// values of a few access paths.
package machine

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/budget"
	"github.com/ptsannotate/ptsannotate/internal/flow/lattice"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/flow/preanalysis"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Machine is the current state of one walk, with all that reads and writes it.
// It is not safe for concurrent use. The outlines and the solution behind Pre
// are only read, so machines can share them.
type Machine struct {
	*lattice.Lattice
	*outline.Outlines
	Options
	Program *syntax.Program
	Pre     *preanalysis.View
	Layouts layout.Cache
	Budget  *budget.Meter
	Env     Environment

	State State
	Frame *Frame
	Temps dataflow.Register // the first free one
	Main  *syntax.Function  // being walked, if the program has any

	// Quiet is set while an expression is evaluated again, so that nothing is recorded.
	Quiet bool
	// SyntheticArguments is set while functions that nothing calls are walked.
	// The pre-analysis then does not bound the functions that real code calls.
	SyntheticArguments bool
	// Untracked takes the reads and writes that no summary depends on.
	Untracked dataflow.Footprint

	staging
	hooks         Hooks
	paths         paths
	spellings     map[*syntax.Variable]*syntax.Expr
	rebased       map[[2]*syntax.Expr]*syntax.Expr // by a callee's path and an argument
	meets         map[[2]dataflow.Set]bool
	recentSources [1021]recentSource
}

// Options steer a Machine.
type Options struct {
	Switches    tuning.Switches
	IgnoreTypes bool
	// AllCopies remembers that two paths are equal even where no test for null can gain by it.
	AllCopies bool
}

// Hooks are what a Machine needs from the walk that drives it.
type Hooks interface {
	// Locate finds the place of an access path, and records nothing.
	Locate(path *syntax.Expr) layout.Place
	// Shared is told of objects that have escaped while threads run.
	Shared(objects dataflow.Set)
	// FrameEnds is told of each local that ends with its function, before the pointers to it dangle.
	FrameEnds(local signatures.Object)
}

// A Frame is one walk of a function's body, in one calling context.
type Frame struct {
	*outline.Outline
	Input     dataflow.Table
	Footprint dataflow.Footprint // the words of Input read or written
	Stmt      *syntax.Stmt       // being walked
	Recursive bool               // the function may call itself, directly or not
	IsOpaque  bool               // in a staged walk, it has made a write or a call that was not followed
	Partial   bool               // the current state is one of several cases, each of which gets to this statement
	Leaving   bool               // the scopes being ended are the function's last
}

// New returns a machine with an empty table, outside any function.
func New(sets *lattice.Lattice, outlines *outline.Outlines, solved preanalysis.Solved, meter *budget.Meter, hooks Hooks, options Options) *Machine {
	m := &Machine{
		Lattice: sets, Outlines: outlines, Options: options, Program: sets.Names.Program, Layouts: layout.NewCache(sets.Word), Budget: meter,
		State: State{Live: true}, Frame: &Frame{Outline: &outline.Outline{}}, Temps: FirstTemporary, hooks: hooks, paths: newPaths(),
	}
	m.Env, m.Pre = newEnvironment(m), preanalysis.NewView(solved, outlines, m.Sets)
	return m
}

// Memory gives access to the current table, on the current frame's account.
func (m *Machine) Memory() dataflow.Memory {
	return dataflow.Memory{Domain: m.Sets, Table: &m.State.Table, Footprint: &m.Frame.Footprint}
}
