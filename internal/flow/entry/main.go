// Package entry plays whoever calls the program in a whole walk: the C runtime
// that calls main, or the users of a library, who call its functions in any order.
package entry

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/record"
	"github.com/ptsannotate/ptsannotate/internal/flow/summary"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Caller calls the entry points of one walk.
type Caller struct {
	*machine.Machine
	walker    Walker
	log       *record.Log
	summaries *summary.Cache
}

// A Walker runs the program's own code.
type Walker interface {
	// LoadStatics gives the variables of static storage their first values.
	LoadStatics()
	// Invoke runs a function. The site is nil if no expression calls it. It may change args.
	Invoke(f *syntax.Function, site *syntax.Expr, args []dataflow.Set) dataflow.Set
	// Parameters returns a value for each parameter of f, then one for all extra arguments.
	Parameters(f *syntax.Function, args []dataflow.Set) []dataflow.Set
}

// New returns the caller for the walk that keeps a log.
func New(walker Walker, log *record.Log, summaries *summary.Cache) *Caller {
	return &Caller{Machine: log.Machine, walker: walker, log: log, summaries: summaries}
}

// RunMains analyses each main as a program of its own.
func (c *Caller) RunMains() {
	c.walker.LoadStatics()
	start := c.State
	for _, c.Main = range c.Program.Mains {
		c.State = start
		c.runInAnyOrder(c.Sections.IsConstructor)
		args := []dataflow.Set{dataflow.Number, c.AddressOf(c.Names.Library("argv")), c.AddressOf(c.Names.Library("*environ"))}
		c.walker.Invoke(c.Main, nil, args)
		c.Exit()
		if c.HasCandidates {
			c.summaries.Clear()
		}
	}
}

// runInAnyOrder runs constructors or destructors.
func (c *Caller) runInAnyOrder(wanted func(*syntax.Function) bool) {
	var functions []*syntax.Function
	for _, f := range c.RunAutomatically {
		if wanted(f) {
			functions = append(functions, f)
		}
	}
	one := func() {
		c.Either(len(functions), func(i int) dataflow.Set { return c.walker.Invoke(functions[i], nil, c.UnknownArguments(functions[i])) })
	}
	if len(functions) > 0 {
		one()
	}
	if len(functions) > 1 {
		c.Repeat(one)
	}
}

// Exit runs the handlers and the destructors.
func (c *Caller) Exit() {
	if !c.State.Live || c.Staged {
		return
	}
	c.Repeat(func() {
		handlers, _ := c.FunctionsIn(c.HeldBy(c.Env.AtExit))
		c.Either(len(handlers), func(i int) dataflow.Set { return c.walker.Invoke(handlers[i], nil, c.UnknownArguments(handlers[i])) })
	})
	c.runInAnyOrder(c.Sections.IsDestructor)
}
