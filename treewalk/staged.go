package treewalk

import (
	"fmt"
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/flow/incremental"
	"github.com/ptsannotate/ptsannotate/internal/flow/probe"
	"github.com/ptsannotate/ptsannotate/internal/flow/staged"
	"github.com/ptsannotate/ptsannotate/internal/model/stable"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// runStaged starts again on the functions whose walker could not follow the whole program.
func (a *analysis) runStaged() error {
	names := stable.NewNames(a.program)
	everywhere := a.first == a.rest
	driver := a.newDriver(names)
	if everywhere {
		a.first = a.rest
		a.noteReached(a.solved)
	}
	var store *incremental.Store
	if a.options.Cache != "" {
		options := fmt.Sprint(a.options.Entries, a.options.NoFacts, everywhere)
		store = incremental.Open(a.options.Cache, a.rest.Machine, a.solved.Solution.(solution.Effects), driver.Plan(), names, options)
		driver.Store = store
	}
	driver.Run(func(f *syntax.Function) bool {
		return f.Span.InProject() && !a.isLeftOut(f) && (everywhere || !a.isReached(f)) || everywhere && a.isReached(f)
	}, func(f *syntax.Function) bool {
		return !everywhere || slices.Contains(a.entries, f) || slices.Contains(a.program.Mains, f)
	})
	if store != nil && a.ctx.Err() == nil {
		store.Save()
	}
	driver.Gather(func(f *syntax.Function) bool {
		return a.question != nil && slices.ContainsFunc(a.question.Sites, func(s probe.Site) bool { return s.Function == f })
	})
	return a.ctx.Err()
}

// newDriver also makes a.rest, the walker that will hold what the driver's workers find.
func (a *analysis) newDriver(names *stable.Names) *staged.Driver {
	shared, solved := staged.Share(a.solved.Solution.(solution.Effects), a.solved.Names.Space), a.solved
	solved.Names.Space.Fork() // lifts the bound on places now, whether or not a worker is ever made
	solved.Solution = shared.NewEffects(a.program)
	main := a.walkerOn(solved, dataflow.NewRankedDomain(solved.Names.Space, a.program.PointerSize, names.Rank), a.question)
	newWorker := func() *staged.Worker {
		own := solved
		own.Solution, own.Names = shared.NewEffects(a.program), solved.Names.Fork()
		return a.walkerOn(own, main.Sets.Fork(own.Names.Space), nil).roots
	}
	a.rest = main
	driver := staged.NewDriver(a.ctx, main.roots, newWorker, staged.Options{MainsRun: len(a.options.Entries) == 0})
	driver.Progress = a.options.Progress
	return driver
}
