package treewalk

import (
	"context"
	"fmt"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/flow/preanalysis"
	"github.com/ptsannotate/ptsannotate/internal/flow/probe"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Analyze finds what every pointer of a program points to. It fails only if
// the options are wrong or ctx is cancelled.
func Analyze(ctx context.Context, program *syntax.Program, options Options) (*Result, error) {
	a, err := newAnalysis(ctx, program, options)
	if err != nil {
		return nil, err
	}
	if err := a.run(); err != nil {
		return nil, err
	}
	return a.result(), nil
}

// An analysis is the walks that together cover every function.
type analysis struct {
	ctx      context.Context
	program  *syntax.Program
	options  Options
	outlines *outline.Outlines
	entries  []*syntax.Function // none when each main is one
	question *probe.Question
	solved   preanalysis.Solved

	// Functions that no entry reaches get a walker of their own, so that their
	// synthetic arguments do not widen the facts of the rest.
	first, rest *walker
	reached     []bool
	losses      []Loss
}

func newAnalysis(ctx context.Context, program *syntax.Program, options Options) (*analysis, error) {
	a := &analysis{ctx: ctx, program: program, options: options, outlines: outline.New(program, outline.Options{Loads: options.Reads, EveryPointer: options.values, NoSites: options.NoFacts})}
	for _, name := range options.Entries {
		known := len(a.entries)
		for _, f := range program.Functions {
			if f.Name == name && f.Body != nil {
				a.entries = append(a.entries, f)
			}
		}
		if len(a.entries) == known {
			return nil, fmt.Errorf("the entry point %q is not a function that the program defines", name)
		}
	}
	if len(a.entries) == 0 && len(program.Mains) == 0 {
		for _, f := range program.Functions {
			if f.Body != nil && !f.Static && f.Span.InProject() {
				a.entries = append(a.entries, f)
			}
		}
		a.entries = append(a.entries, a.outlines.Sections.Entries...)
	}
	return a, nil
}

func (a *analysis) run() (err error) {
	if a.solved, err = solve(a.ctx, a.program, a.options, a.question.Probes()); err != nil {
		return err
	}
	a.noteLostPrecision()
	a.solved.FindCycles(a.outlines)
	if !a.options.Engine.isFlow() {
		return a.runEngine()
	}
	a.outlines.MarkRetyped(a.solved.Solution.(solution.Effects))
	w := a.newWalker()
	if a.first, a.rest = w, w; !w.mayWalkWhole() {
		return a.runStaged()
	}
	w.summaries.FindComponents()
	if len(a.entries) > 0 || len(a.program.Mains) == 0 {
		w.caller.RunLibrary(a.entries)
	} else {
		w.caller.RunMains()
	}
	a.reached = slices.Clone(w.log.Visited)
	if !w.Budget.MustStop() && a.needsRest() {
		a.runRest()
	}
	if a.rest.Budget.MustStop() && a.ctx.Err() == nil {
		return a.runStaged()
	}
	return a.ctx.Err()
}

func (a *analysis) isReached(f *syntax.Function) bool { return f == nil || a.reached[f.ID] }

// isDone reports whether f needs no walk with made-up arguments.
func (a *analysis) isDone(f *syntax.Function) bool { return a.isReached(f) || a.isLeftOut(f) }

func (a *analysis) isLeftOut(f *syntax.Function) bool {
	return a.solved.Solution.(solution.Effects).LeftOut(f)
}

// callsIn reports whether files that we were not given may call the unreached functions.
func (a *analysis) callsIn() bool { return a.first.unknown.CallsMissingCode && len(a.entries) == 0 }

func (a *analysis) needsRest() bool {
	if a.question != nil && !a.callsIn() {
		return slices.ContainsFunc(a.question.Sites, func(s probe.Site) bool { return !a.isReached(s.Function) })
	}
	return slices.ContainsFunc(a.program.Functions, func(f *syntax.Function) bool {
		return f.Body != nil && f.Span.InProject() && !a.isDone(f)
	})
}

func (a *analysis) runRest() {
	if !a.callsIn() {
		a.rest = a.newWalker()
		a.rest.summaries.FindComponents()
		a.rest.isCostly = a.first.summaries.WasCostly
	}
	a.rest.SyntheticArguments = true
	a.rest.caller.RunUnreached(a.isDone, a.rest.unknown.CallsMissingCode)
}

func (a *analysis) noteLostPrecision() {
	if bounded, ok := a.solved.Solution.(interface{ Coarse() bool }); ok && bounded.Coarse() {
		a.losses = append(a.losses, Loss{Reason: "the pre-analysis passed its budget, so its wide sets became unknown"})
	}
	if effects, ok := a.solved.Solution.(solution.Effects); ok {
		for _, e := range effects.Misfits() {
			if e.Span.InProject() {
				a.losses = append(a.losses, Loss{Span: e.Span, Reason: "nothing that this points to is of the type that it is converted to, so it may be missing targets here"})
			}
		}
	}
}

func (a *analysis) noteReached(s solution.Solution) {
	a.reached = make([]bool, len(a.program.Functions))
	for _, f := range a.program.Functions {
		a.reached[f.ID] = f.Body != nil && s.Reached(f)
	}
}

// runEngine reads the facts off another engine's solution.
func (a *analysis) runEngine() error {
	w, s := a.newWalker(), a.solved
	a.first, a.rest = w, w
	w.Stage()
	a.noteReached(s)
	if a.question != nil {
		w.probe.LookUp()
		return a.ctx.Err()
	}
	for _, o := range a.outlines.All() {
		for _, site := range o.Sites {
			w.log.ValuesOf(site.Kind)[site.Value.ID] = w.Pre.ValueOf(site.Value)
		}
		for _, call := range o.Calls {
			for _, callee := range s.Callees(call) {
				w.log.Calls.At(CallEdge{Caller: o.Function, Callee: callee, Site: call})
			}
		}
	}
	return a.ctx.Err()
}

// walkerFor returns the walker whose observations hold for f.
func (a *analysis) walkerFor(f *syntax.Function) *walker {
	if a.isReached(f) {
		return a.first
	}
	return a.rest
}

// mayWalkWhole reports whether to try the whole program in context, and
// shortens the attempt if the entries lead to much code. That walk knows no pools.
func (w *walker) mayWalkWhole() bool {
	size := int64(0)
	for _, f := range w.Program.Functions {
		if f.Body != nil && w.Pre.Reached(f) {
			size += int64(w.ByFunction[f.ID].Size)
		}
	}
	return w.Budget.Expect(size) && !w.Switches.Staged && !w.Pre.Effects.HasPools()
}
