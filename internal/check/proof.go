package check

import (
	"cmp"
	"context"
	"fmt"

	"github.com/ptsannotate/ptsannotate/internal/check/escape"
	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// UnprovedLocal is the rule that --prove enables.
var UnprovedLocal = addRule("unproved-local", findUnproved, finding.Help{
	Summary:  "The address of a local is not proved to end with its frame.",
	Fix:      "See that nothing uses the stored address after the function returns, or pass it down as an argument instead.",
	CWE:      562,
	Optional: true,
})

func findUnproved(ctx context.Context, result *treewalk.Result, options Options) ([]finding.Finding, error) {
	return cmp.Or(options.Proof, &Proof{}).add(ctx, result, options)
}

// A Proof gathers the locals whose address is taken, over the programs of a tree.
type Proof struct{ escapes map[declaration]bool }

// A declaration is one local of the text. A header's function has a copy of it in each unit.
type declaration struct {
	span syntax.Span
	name string
}

// Count says how many locals there are, and how many never outlive their frame in any program.
func (p *Proof) Count() *finding.Proof {
	count := &finding.Proof{Locals: len(p.escapes)}
	for _, escapes := range p.escapes {
		if !escapes {
			count.Proved++
		}
	}
	return count
}

// add analyses one program, and returns a finding for each local that is newly unproved.
func (p *Proof) add(ctx context.Context, result *treewalk.Result, options Options) ([]finding.Finding, error) {
	locals, err := escape.Analyze(ctx, result)
	if p.escapes == nil {
		p.escapes = map[declaration]bool{}
	}
	var findings []finding.Finding
	for _, local := range locals {
		at := declaration{local.Variable.Span, local.Variable.Name}
		if p.escapes[at] || options.Config.Excludes(at.span.File.Abs) || options.Skip != nil && options.Skip(local.Variable.Function) {
			continue
		}
		if p.escapes[at] = local.Escape != nil; local.Escape != nil {
			findings = append(findings, escapeFinding(local))
		}
	}
	return findings, err
}

func escapeFinding(local escape.Local) finding.Finding {
	v, name := local.Variable, "a compound literal"
	if v.Name != "" {
		name = finding.Quote(v.Name)
	}
	f := finding.Finding{
		Certainty: finding.May, Span: v.Span, Function: v.Function.Name, Doubt: finding.NotRuledOut,
		Message: fmt.Sprintf("the address of %s may outlive the frame of '%s'", name, v.Function.Name),
	}
	for cause := local.Escape; cause != nil; cause = cause.Next {
		f.Trace = append(f.Trace, noteAt(cause.Span, describeCause(cause))...)
	}
	return f
}

func describeCause(cause *escape.Cause) string {
	switch {
	case cause.How == escape.Stored:
		return "it is stored here"
	case cause.How == escape.Returned:
		return "it is returned here"
	case cause.How == escape.Held:
		return "it is held by an object that this function lets escape"
	case cause.Callee == nil:
		return "it is given to code that cannot be seen"
	case cause.How == escape.Passed:
		return fmt.Sprintf("it is passed to '%s'", cause.Callee.Name)
	case cause.How == escape.Retained:
		return fmt.Sprintf("'%s' keeps it", cause.Callee.Name)
	default:
		return fmt.Sprintf("it is passed to '%s', whose code is not given", cause.Callee.Name)
	}
}
