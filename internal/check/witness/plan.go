package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// A plan shares the search's budget among the functions of a program.
type plan struct {
	program     *survey.Program
	memo        *memo
	functions   []*survey.Function
	entries     []string
	budget      int
	allocations bool
	size        int   // of all the functions
	hazards     []int // by Function.ID: those more likely than a possible null
}

func newPlan(result *treewalk.Result, options Options) *plan {
	p := &plan{
		program: survey.New(result), entries: options.Entries, budget: max(options.Budget, 1), allocations: options.Allocations,
		hazards: make([]int, len(result.Program.Functions)),
	}
	p.functions = p.program.Defined()
	for _, f := range p.functions {
		p.size += f.Size
	}
	isSuspect := map[*syntax.Function]bool{}
	for _, h := range result.Hazards {
		isSuspect[h.Function] = isSuspect[h.Function] || h.Reach == treewalk.Always
		if h.Function != nil && (h.Reach != treewalk.Possibly || h.Kind != treewalk.NullDeref) {
			p.hazards[h.Function.ID]++
		}
	}
	if options.Skip != nil {
		p.functions = slices.DeleteFunc(p.functions, func(f *survey.Function) bool { return options.Skip(f.Function) && !isSuspect[f.Function] })
	}
	p.memo = openMemo(options.Cache, p)
	return p
}

// tasks lists the runs: exhaustive ones from the entries, then one of each function.
func (p *plan) tasks() []task {
	var exhaustive, local []task
	for _, f := range p.functions {
		t := p.task(f)
		local = append(local, t)
		if t.fromStart || p.isEntry(f) && p.size <= smallProgram*p.budget {
			exhaustive = append(exhaustive, t)
		}
	}
	for i := range exhaustive {
		exhaustive[i].limits = p.exhaustiveLimits(len(exhaustive))
	}
	return append(exhaustive, local...)
}

func (p *plan) task(f *survey.Function) task {
	isMain := slices.Contains(p.program.Source.Mains, f.Function)
	return task{
		function:  f,
		limits:    p.localLimits(f, 1),
		fromStart: isMain && len(p.entries) == 0 && len(f.Callers) == 0,
		open:      p.isEntry(f) && !f.Addressed,
	}
}

// isEntry reports whether f may be called from outside the program.
func (p *plan) isEntry(f *survey.Function) bool {
	if slices.Contains(p.entries, f.Name) || len(f.Callers) == 0 {
		return true
	}
	return len(p.entries) == 0 && len(p.program.Source.Mains) == 0 && !f.Static && p.size <= smallProgram
}

// deservesMore reports whether f is likelier than most to have a defect. In a
// large program too many functions have a hazard, or lead to a free.
func (p *plan) deservesMore(f *survey.Function) bool {
	if p.size > largeProgram*p.budget {
		return f.FreeDistance == 1
	}
	return p.hazards[f.ID] > 0 || f.FreeDistance <= 2 || f.LeaksLocal
}

func (p *plan) localLimits(f *survey.Function, scale int) limits {
	scale *= p.budget
	if p.deservesMore(f) {
		scale *= 2
	}
	if p.size <= smallProgram {
		scale *= 4
	}
	width := min(4+2*scale, 64)
	return limits{
		work: (f.Size + 100) * workPerNode * scale, width: width, fewest: width / 2, depth: 5, recursion: 1,
		iterations: 2, loopWork: 300 * scale, callWork: 120 * scale, allocations: p.allocations,
	}
}

// refinementLimits spend little on the calls that no hint is about, which the first run has seen.
func (p *plan) refinementLimits(f *survey.Function) limits {
	l := p.localLimits(f, 1)
	l.callWork /= 4
	return l
}

func (p *plan) exhaustiveLimits(runs int) limits {
	work := exhaustiveWork * p.budget / min(runs, 8)
	if p.size > smallProgram {
		work = exhaustiveWork * p.budget / (8 * runs)
	}
	width := min(48*p.budget, 256)
	return limits{
		work: work, width: width, fewest: width / 2, depth: 48, recursion: 8,
		iterations: 3, loopWork: work / 16, callWork: work, exhaustive: true, allocations: p.allocations,
	}
}
