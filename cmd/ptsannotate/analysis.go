package main

import (
	"context"
	"fmt"
	"runtime/pprof"
	"slices"
	"time"

	"github.com/ptsannotate/ptsannotate/internal/project"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// analyze loads the program that the paths and flags name, and analyses all of it.
func (j *job) analyze(ctx context.Context, paths []string) (*treewalk.Result, error) {
	if _, err := j.load(ctx, paths); err != nil {
		return nil, err
	}
	return j.analyzeLoaded(ctx)
}

// options are the analysis flags, as the library takes them.
func (j *job) options() treewalk.Options {
	options := treewalk.Options{
		Entries: j.analysis.entries,
		Engine:  j.analysis.engine,
		Reads:   j.analysis.reads,
		NoFacts: j.analysis.noFacts,
		Budget:  j.analysis.budget,
		Cache:   j.cacheDirectory(),

		IgnoreTypes: j.analysis.ignoreTypes,
	}
	if j.settings != nil { // a server reads each tree's own
		options.Raw = j.settings.Raw
	}
	return options
}

// startAnalysis returns options that show progress, and times the phase until end is called.
func (j *job) startAnalysis() (options treewalk.Options, end func()) {
	options = j.options()
	options.Progress = j.stderr.progress("analyse", "functions")
	return options, j.startPhase("analyse")
}

// analyzeLoaded analyses each program of what load returned, and merges their facts.
func (j *job) analyzeLoaded(ctx context.Context) (*treewalk.Result, error) {
	err := j.analyzeParts(ctx, true)
	return j.result, err
}

// analyzeParts analyses each program of what load returned. With merge, it also sets the result.
func (j *job) analyzeParts(ctx context.Context, merge bool) (err error) {
	parts := j.parts()
	options, end := j.startAnalysis()
	defer end()
	if j.analysed, err = project.Analyze(ctx, parts, options, j.prepare); err == nil && merge {
		j.result = j.analysed.Result()
		j.losses = j.result.Losses
	}
	return err
}

// requireFlow refuses the engines that do not follow control flow.
func (j *job) requireFlow() error {
	if j.analysis.engine != treewalk.Flow {
		return j.usageErrorf("%s needs facts that follow control flow, which the %s engine does not give; use --engine flow",
			j.cmd.Name(), j.analysis.engine)
	}
	return nil
}

// noteLosses keeps for --stats the losses of a question about one line. It tells of a
// budget only if it ran out in that function, where more of it may change the answer.
func (j *job) noteLosses(losses []treewalk.Loss, function *syntax.Function) {
	j.losses = losses
	if function != nil && slices.ContainsFunc(losses, func(l treewalk.Loss) bool { return l.Budget && l.Function == function }) {
		j.notef("ptsannotate: note: %s ran out of budget; --budget %d may give a sharper answer", function.Name, min(10*j.analysis.budget, maxBudget))
	}
}

// A phase is a part of the run that --stats times.
type phase struct {
	name string
	took time.Duration
}

// startPhase times a phase, and names it on a terminal and in a profile, until end is called.
func (j *job) startPhase(name string) (end func()) {
	start := time.Now()
	pprof.SetGoroutineLabels(pprof.WithLabels(context.Background(), pprof.Labels("phase", name)))
	j.stderr.set(name + "...")
	return func() {
		j.stderr.clear()
		j.phases = append(j.phases, phase{name, time.Since(start)})
	}
}

// count gives "1 file" or "2 files".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
