package witness

import (
	"cmp"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/triage"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// A Report is the result of a search.
type Report struct {
	Findings []finding.Finding
	// Tasks counts the runs that make up the search, and Recalled those that the cache answered.
	Tasks, Recalled int

	result   *treewalk.Result
	uses     []usage // by Expr.ID
	complete []bool  // by Function.ID: no path through it was dropped
	settled  bool    // every path from main was followed, through every call
}

// Refutes reports whether the search followed every path that could lead to
// the hazard, so that it would have found the defect if there were one.
func (r *Report) Refutes(h treewalk.Hazard) bool {
	return r.settled && r.result.Reached(h.Function) || h.Function != nil && r.complete[h.Function.ID] && r.uses[h.Pointer.ID] == unreached
}

// Weighed reports whether the search saw a path on which the hazard's use is a defect.
func (r *Report) Weighed(h treewalk.Hazard) bool { return r.uses[h.Pointer.ID] >= repeated }

// Repeats reports whether the search saw the hazard's use as a defect only after an earlier use was one.
func (r *Report) Repeats(h treewalk.Hazard) bool { return r.uses[h.Pointer.ID] == repeated }

func newReport(result *treewalk.Result, tasks []task, outcomes []outcome) *Report {
	report := &Report{
		Tasks:    len(tasks),
		result:   result,
		uses:     make([]usage, result.Program.ExprCount),
		complete: make([]bool, len(result.Program.Functions)),
		settled:  len(tasks) > 0 && tasks[0].fromStart,
	}
	var defects []defect
	entered := make([]bool, len(result.Program.Functions))
	for i, out := range outcomes {
		t := tasks[i]
		if out.recalled {
			report.Recalled++
		}
		// The exhaustive runs come first. If they saw everything, the others add only guesswork.
		superseded := report.settled && !t.limits.exhaustive && entered[t.function.ID]
		for _, d := range out.defects {
			if !superseded || !d.doubtful {
				defects = append(defects, d)
			}
		}
		for _, u := range out.uses {
			report.uses[u.id] = max(report.uses[u.id], u.usage)
		}
		report.complete[t.function.ID] = report.complete[t.function.ID] || out.complete
		if t.fromStart && t.limits.exhaustive {
			report.settled = report.settled && out.settled
			for _, f := range out.met {
				entered[f.ID] = true
			}
		}
	}
	report.Findings = groupByCause(distinct(defects))
	return report
}

// A defect is a finding, with what identifies it however it was reached.
type defect struct {
	finding.Finding
	identity trace.Identity
	// local is the variable that dangles. If passedOn is set, the finding stands
	// only if the variable is also used after its end.
	local    *syntax.Variable
	passedOn bool
	// doubtful is set if it rests on a guess that knowing the whole program may refute.
	doubtful bool
	cause    cause
}

// A cause is the callee that made a pointer unfit. Unless it did so on a guess, the caller is part of the cause.
type cause struct{ callee, caller *survey.Function }

func newDefect(j *triage.Judgement) defect {
	d := defect{Finding: j.Finding(), identity: j.Identity(), local: j.Target.Variable, passedOn: j.PassedOn && !j.Mixed, doubtful: j.Path.IsDoubtful() && !j.IsContradiction()}
	if callee, isGuessed := j.OriginCall(); isGuessed {
		d.cause = cause{callee: callee}
	} else if j.Target.Storage != trace.Stack {
		d.cause = cause{callee, j.Scope().Function}
	}
	return d
}

// distinct keeps one finding for each defect, and one for each rule at a place.
func distinct(defects []defect) []defect {
	type place struct {
		rule finding.Rule
		file *syntax.File
		line int
	}
	usedAfterEnd := map[*syntax.Variable]bool{}
	for _, d := range defects {
		usedAfterEnd[d.local] = usedAfterEnd[d.local] || d.Rule == finding.DanglingUse
	}
	var kept []defect
	seen, taken := map[trace.Identity]bool{}, map[place]bool{}
	for _, d := range defects {
		at := place{d.Rule, d.Span.File, d.Span.Position().Line}
		if seen[d.identity] || d.passedOn && !usedAfterEnd[d.local] || !d.Span.InProject() {
			continue
		}
		seen[d.identity] = true
		if !taken[at] {
			taken[at] = true
			kept = append(kept, d)
		}
	}
	return kept
}

// groupByCause gives one origin to findings of which many have the same cause, so that they are shown as one.
func groupByCause(defects []defect) []finding.Finding {
	counts := map[cause]int{}
	for _, d := range defects {
		counts[d.cause]++
	}
	var findings []finding.Finding
	for _, d := range defects {
		if d.cause.callee != nil && counts[d.cause] >= minGroup {
			d.Origin = cmp.Or(d.cause.caller, d.cause.callee).Span
		}
		findings = append(findings, d.Finding)
	}
	return findings
}
