package project

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check"
	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/flow/budget"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// An Analysis is the results for some parts of a tree.
type Analysis struct {
	whole    *syntax.Program // all that the parts cover
	outcomes []*outcome
}

type outcome struct {
	*Part
	result   *treewalk.Result
	entries  []string
	attempts *budget.Attempts

	// idle holds the functions that nothing calls here, and for which another part answers.
	idle map[*syntax.Function]bool
	// open holds those of the library, whose own part has facts for any caller.
	open map[*syntax.Function]bool
}

// Analyze analyses each part. It calls prepare once on each program that it
// links, which is never the whole one.
func Analyze(ctx context.Context, parts []*Part, options treewalk.Options, prepare func(*syntax.Program) error) (*Analysis, error) {
	a := &Analysis{whole: parts[0].layout.whole}
	for _, part := range parts {
		program, err := part.Link(ctx)
		if err == nil && program != part.layout.whole {
			err = prepare(program)
		}
		if err != nil {
			return nil, err
		}
		own, attempts := options, a.attemptsFor(part)
		own.Entries = slices.Concat(options.Entries, part.Entries)
		result, err := treewalk.Analyze(budget.WithAnswered(budget.WithAttempts(ctx, attempts), part.archivedIn(program)), program, own)
		if err != nil {
			return nil, err
		}
		a.outcomes = append(a.outcomes, &outcome{Part: part, result: result, entries: own.Entries, attempts: attempts})
	}
	a.assignFunctions()
	return a, nil
}

// attemptsFor returns those of the first part that has most of this one's code, or new ones.
func (a *Analysis) attemptsFor(part *Part) *budget.Attempts {
	for _, o := range a.outcomes {
		isShared := func(m *member) bool {
			return slices.ContainsFunc(o.members, func(other *member) bool { return other.File == m.File })
		}
		if 2*sizeOf(where(part.members, isShared)) > sizeOf(part.members) {
			return o.attempts
		}
	}
	return &budget.Attempts{}
}

// A definitionSite is a function, in whichever program it is linked.
type definitionSite struct {
	*member
	span syntax.Span
	name string // one use of a macro may define several
}

// assignFunctions decides which parts answer for each function: the library's for
// its own, else those that call it, else the first that has it.
func (a *Analysis) assignFunctions() {
	answered := map[definitionSite]bool{}
	for _, o := range a.outcomes {
		o.idle, o.open = map[*syntax.Function]bool{}, map[*syntax.Function]bool{}
		for f, site := range o.definitions() {
			answered[site] = answered[site] || o.kind == Library || o.kind != Loose && o.result.Reached(f)
		}
	}
	hasLibrary := slices.ContainsFunc(a.outcomes, func(o *outcome) bool { return o.kind == Library })
	for _, o := range a.outcomes {
		if o.kind == Library {
			continue
		}
		for f, site := range o.definitions() {
			// A header's static function may be one that a program's own units share.
			o.open[f] = hasLibrary && o.layout.library[site.member] && (!f.Static || filepath.Ext(f.Span.File.Abs) != ".h")
			if o.kind == Loose || !o.result.Reached(f) {
				o.idle[f], answered[site] = answered[site], true
			}
		}
	}
}

func (o *outcome) definitions() map[*syntax.Function]definitionSite {
	program, members := o.result.Program, map[*syntax.Unit]*member{}
	for i, unit := range program.Units {
		members[unit] = o.members[i]
	}
	sites := map[*syntax.Function]definitionSite{}
	for _, f := range program.Functions {
		if f.Body != nil && f.Span.InProject() {
			sites[f] = definitionSite{members[f.Unit], f.Span, f.Name}
		}
	}
	return sites
}

// Result returns the facts of all the parts together.
func (a *Analysis) Result() *treewalk.Result {
	if len(a.outcomes) == 1 {
		return a.outcomes[0].result
	}
	results := make([]*treewalk.Result, len(a.outcomes))
	for i, o := range a.outcomes {
		results[i] = o.result
	}
	return treewalk.Merge(a.whole, results, func(i int, f *syntax.Function) bool { return !a.outcomes[i].idle[f] && !a.outcomes[i].open[f] })
}

// Check returns the findings of all the parts. A program may find a defect in
// the library that only its own calls bring about.
func (a *Analysis) Check(ctx context.Context, options check.Options) ([]finding.Finding, error) {
	var runs []check.Outcome
	for _, o := range a.outcomes {
		options.Entries = o.entries
		options.Skip = func(f *syntax.Function) bool { return o.idle[f] || o.open[f] && o.kind == Test }
		findings, err := check.Run(ctx, o.result, options)
		if err != nil {
			return nil, err
		}
		idle := map[string]bool{} // by name: all the functions that have it
		for f := range o.definitions() {
			all, seen := idle[f.Name]
			idle[f.Name] = o.idle[f] && (all || !seen)
		}
		findings = slices.DeleteFunc(findings, func(f finding.Finding) bool { return f.Rule != finding.UnusedIgnore && idle[f.Function] })
		runs = append(runs, check.Outcome{Files: o.result.Program.Files, Findings: findings})
	}
	return check.Merge(runs), nil
}
