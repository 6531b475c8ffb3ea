package treewalk

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/index"
	"github.com/ptsannotate/ptsannotate/internal/flow/naming"
	"github.com/ptsannotate/ptsannotate/internal/flow/probe"
	"github.com/ptsannotate/ptsannotate/internal/flow/reasons"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Query says what a pointer expression points to just before the first
// statement on a line, and why. The column of at is ignored.
func Query(ctx context.Context, program *syntax.Program, options Options, at syntax.Position, expr string) (*Answer, error) {
	a, err := ask(ctx, program, withIndex(options), &probe.Question{Explains: true}, at, expr)
	if err != nil {
		return nil, err
	}
	c := facts.NewCatalog(program)
	var sets []*PointsTo
	var explainers []func(*Target) []Step
	isStaged := false
	for _, w := range a.walkers() {
		d, value := naming.New(w.log, c), dataflow.Empty
		var values []reasons.Value
		for _, v := range w.probe.Visits {
			value, values = w.Sets.Union(value, v.Values[0]), append(values, v.Reasons)
		}
		if value != dataflow.Empty {
			isStaged = isStaged || len(sets) == 0 && w.Staged
			sets = append(sets, d.Describe(w.Recorded(value), w.probe.Visits[0].Site.Exprs[0].Type))
			explainers = append(explainers, func(t *Target) []Step { return reasons.Explain(d, t, values) })
		}
	}
	if len(sets) == 0 {
		return nil, unreachableError(at)
	}
	answer := &Answer{PointsTo: Union(sets...), Function: a.question.Sites[0].Function, Losses: a.allLosses()}
	answer.Reasons = make([][]Step, len(answer.Targets))
	for i, target := range answer.Targets {
		for _, explain := range explainers {
			answer.Reasons[i] = append(answer.Reasons[i], explain(target)...)
		}
	}
	if options.Engine.isFlow() && isStaged {
		if err := completeReasons(ctx, a.result(), a.question.Sites[0], expr, answer); err != nil {
			return nil, err
		}
	}
	return answer, nil
}

// Alias says whether two pointer expressions point to the same byte just
// before the first statement on a line. It compares them in each calling
// context, so pointers that never meet in one are No.
func Alias(ctx context.Context, program *syntax.Program, options Options, at syntax.Position, left, right string) (Qualifier, []Loss, error) {
	a, err := ask(ctx, program, options, &probe.Question{}, at, left, right)
	if err != nil {
		return "", nil, err
	}
	var answer Qualifier
	for _, w := range a.walkers() {
		for _, v := range w.probe.Visits {
			if answer == "" {
				answer = v.Alias
			} else if v.Alias != "" && v.Alias != answer {
				answer = May
			}
		}
	}
	if answer == "" {
		return "", nil, unreachableError(at)
	}
	return answer, a.allLosses(), nil
}

// Snapshot lists the pointers in scope just before the first statement on a
// line, and the pointers in everything that they lead to.
func Snapshot(ctx context.Context, program *syntax.Program, options Options, at syntax.Position) ([]Update, []Loss, error) {
	if !options.Engine.isFlow() {
		return nil, nil, fmt.Errorf("the pointers at a line need the %s engine, not %s", Flow, options.Engine)
	}
	a, err := ask(ctx, program, options, &probe.Question{Snapshot: true}, at)
	if err != nil {
		return nil, nil, err
	}
	var pointers []Update
	c, site, visits := facts.NewCatalog(program), a.question.Sites[0], 0
	for _, w := range a.walkers() {
		d := naming.New(w.log, c)
		visits += len(w.probe.Visits)
		for _, l := range w.probe.Pointers.Keys {
			if value := *w.probe.Pointers.At(l); value != dataflow.Empty {
				pointers = append(pointers, d.Update(l, value))
			}
		}
	}
	if visits == 0 {
		return nil, nil, unreachableError(at)
	}
	slices.SortStableFunc(pointers, func(a, b Update) int { return facts.CompareTargets(a.Location, b.Location) })
	var merged []Update
	for _, p := range pointers {
		if last := len(merged) - 1; last >= 0 && facts.CompareTargets(merged[last].Location, p.Location) == 0 {
			merged[last].PointsTo = Union(merged[last].PointsTo, p.PointsTo)
		} else {
			p.Stmt, p.Function = site.Stmt, site.Function
			merged = append(merged, p)
		}
	}
	return merged, a.allLosses(), nil
}

func unreachableError(at syntax.Position) error {
	return fmt.Errorf("%s:%d: no run of the program gets there", at.Path, at.Line)
}

// ask analyses the program with a question about a line.
func ask(ctx context.Context, program *syntax.Program, options Options, q *probe.Question, at syntax.Position, exprs ...string) (*analysis, error) {
	var err error
	if q.Sites, err = sitesAt(program, at, exprs); err != nil {
		return nil, err
	}
	a, err := newAnalysis(ctx, program, options)
	if err != nil {
		return nil, err
	}
	for _, site := range q.Sites {
		for _, e := range site.Exprs {
			a.outlines.Add(e)
		}
	}
	a.question = q
	if err := a.run(); err != nil {
		return nil, err
	}
	for _, w := range a.walkers() {
		w.probe.Visits = slices.DeleteFunc(w.probe.Visits, func(v probe.Visit) bool { return a.walkerFor(v.Site.Function) != w })
	}
	return a, nil
}

func sitesAt(program *syntax.Program, at syntax.Position, texts []string) ([]probe.Site, error) {
	found, err := program.StatementsAt(at)
	if err != nil {
		return nil, err
	}
	sites := make([]probe.Site, len(found))
	for i, site := range found {
		sites[i] = probe.Site{Function: site.Function, Stmt: site.Stmt, Variables: program.Visible(site)}
		for _, text := range texts {
			e, err := program.ParseExpr(site, text)
			if err != nil {
				return nil, err
			}
			if !e.Type.IsPointer() {
				return nil, fmt.Errorf("%s:%d: %s is not a pointer", at.Path, at.Line, text)
			}
			sites[i].Exprs = append(sites[i].Exprs, e)
		}
	}
	return sites, nil
}

// completeReasons is for a staged walk, whose history ends where a value was
// inherited. If the expression is written in the statement, an Index finds the rest of the way.
func completeReasons(ctx context.Context, result *Result, site probe.Site, expr string, answer *Answer) error {
	compact := func(text string) string { return strings.Join(strings.Fields(text), "") }
	line := site.Stmt.Span.Position().Line
	i := slices.IndexFunc(result.Reads, func(f Fact) bool {
		return f.Function == site.Function && f.Span.Position().Line == line && compact(f.Expr()) == compact(expr)
	})
	if i < 0 {
		return nil
	}
	read := &result.Reads[i]
	x, pointer := NewIndex(result), index.NewPointer(*read, []*Fact{read})
	for i, target := range answer.Targets[:min(len(answer.Targets), tuning.MaxIndexedTargets)] {
		same := slices.IndexFunc(pointer.Targets, func(t *Target) bool { return facts.CompareTargets(t, target) == 0 })
		if same < 0 {
			continue
		}
		if steps := x.Reasons(ctx, pointer, pointer.Targets[same]); len(steps) > len(answer.Reasons[i]) {
			answer.Reasons[i] = steps
		}
	}
	return ctx.Err()
}

// withIndex has the walk keep what completeReasons needs. The other engines give no reasons.
func withIndex(options Options) Options {
	if options.Engine.isFlow() {
		return options.ForIndex()
	}
	return options
}
