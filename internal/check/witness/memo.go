package witness

import (
	"fmt"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/model/stable"
	"github.com/ptsannotate/ptsannotate/internal/support/cache"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A memo keeps the outcome of each task from one search of a program to the next.
// It serves for as long as every function and variable that the task's runs
// met has the same digest, so an edit costs the tasks that see it.
// A nil memo keeps nothing.
type memo struct {
	plan      *plan
	store     *cache.Store
	key       cache.Key
	digests   *survey.Digests
	functions map[stable.Digest]*survey.Function // all that the program has now
	variables map[stable.Digest]*syntax.Variable
	startup   stable.Digest // of what runs before main
	earlier   map[question]*answer
}

// A met is what the runs of one task depend on. The task's own function comes first.
type met struct {
	functions ordered.Numbering[*survey.Function]
	variables ordered.Numbering[*syntax.Variable]
	roots     []int32 // the numbers of the functions that a run started in
}

func (m *met) add(r *run) {
	if root, _ := m.functions.Of(r.task.function); !slices.Contains(m.roots, root) {
		m.roots = append(m.roots, root)
	}
	for _, f := range r.memory.functions {
		m.functions.Of(r.program.Function(f))
	}
	for v := range r.memory.staticIndex {
		m.variables.Of(v)
	}
}

// A question identifies a task.
type question struct {
	function        stable.Digest
	limits          limits
	open, fromStart bool
	startup         stable.Digest // if fromStart is set
}

// An answer is an outcome in terms that outlast an edit.
type answer struct {
	question
	verdict
	functions, variables []stable.Digest
	uses                 []keptUse
	entered              int32 // how many of the functions are the outcome's met

	// These are set if a run found a credible defect, and so the task looked closer.
	roots   []int32
	closer  stable.Digest
	defects []keptDefect
}

type keptUse struct {
	function int32 // among the answer's, from 1
	distance int32 // from its first expression
	usage    usage
}

func (a *answer) carry(c *cache.Codec) {
	cache.Value(c, &a.question)
	cache.Value(c, &a.verdict)
	cache.Flat(c, &a.functions)
	cache.Flat(c, &a.variables)
	cache.Flat(c, &a.uses)
	cache.Value(c, &a.entered)
	cache.Flat(c, &a.roots)
	cache.Value(c, &a.closer)
	cache.List(c, &a.defects, func(d *keptDefect) { d.carry(c) })
}

func carryAnswers(answers *[]answer) func(*cache.Codec) {
	return func(c *cache.Codec) { cache.List(c, answers, func(a *answer) { a.carry(c) }) }
}

func openMemo(directory string, p *plan) *memo {
	if directory == "" {
		return nil
	}
	source := p.program.Source
	m := &memo{
		plan: p, store: cache.Open(directory), key: cache.NewKey("search", stable.Program(source), fmt.Sprint(p.entries)), digests: p.program.Digests(),
		functions: make(map[stable.Digest]*survey.Function, len(source.Functions)), variables: map[stable.Digest]*syntax.Variable{},
	}
	for id, v := range source.Variables {
		if v.Storage == syntax.Static {
			m.variables[m.digests.Variables[id]] = v
		}
	}
	for id, f := range source.Functions {
		if m.functions[m.digests.Functions[id]] = p.program.Function(f); f.Traits.Constructor {
			m.startup = m.startup.With(uint64(m.digests.Functions[id]))
		}
	}
	var answers []answer
	if m.store.Read(m.key, carryAnswers(&answers)) {
		m.earlier = make(map[question]*answer, len(answers))
		for i := range answers {
			m.earlier[answers[i].question] = &answers[i]
		}
	}
	return m
}

func (m *memo) ask(t task) question {
	q := question{function: m.digests.Functions[t.function.ID], limits: t.limits, open: t.open, fromStart: t.fromStart}
	if t.fromStart {
		q.startup = m.startup
	}
	return q
}

// recall returns the outcome that the task would have.
func (m *memo) recall(t task) (outcome, bool) {
	if m == nil {
		return outcome{}, false
	}
	a := m.earlier[m.ask(t)]
	if a == nil {
		return outcome{}, false
	}
	now := anchors{m.digests, lookUp(m.functions, a.functions), lookUp(m.variables, a.variables)}
	if slices.Contains(now.functions, nil) || slices.Contains(now.variables, nil) || a.roots != nil && a.closer != m.digestOfCloser(now.functions, a.roots) {
		return outcome{}, false
	}
	out := outcome{verdict: a.verdict, uses: make([]exprUsage, len(a.uses)), answer: a, recalled: true}
	for i, u := range a.uses {
		out.uses[i] = exprUsage{m.digests.FirstExpr[now.function(u.function).ID] + u.distance, u.usage}
	}
	for _, f := range now.functions[:a.entered] {
		out.met = append(out.met, f.Function)
	}
	for i := range a.defects {
		out.defects = append(out.defects, now.restore(&a.defects[i]))
	}
	return out, true
}

func lookUp[T any](all map[stable.Digest]*T, digests []stable.Digest) []*T {
	found := make([]*T, len(digests))
	for i, digest := range digests {
		found[i] = all[digest]
	}
	return found
}

// digestOfCloser digests what else a task reads once it has found a defect: how the plan runs
// each root and who calls it, and the spelling that a message may quote.
func (m *memo) digestOfCloser(functions []*survey.Function, roots []int32) stable.Digest {
	var h stable.Hasher
	p := m.plan
	return h.Sum(func() {
		h.Text(fmt.Sprint(p.budget, p.size <= smallProgram))
		for _, root := range roots {
			f := functions[root-1]
			h.Text(fmt.Sprint(m.ask(p.task(f)), p.isEntry(f)))
			stable.Each(&h, f.Callers, func(caller *survey.Function) { h.Add(m.digests.Functions[caller.ID]) })
		}
		for _, f := range functions {
			f.WriteExpansions(&h)
		}
	})
}

// answer restates the outcome of a task, or returns nil if it cannot be kept.
func (m *memo) answer(t task, met *met, out outcome, lookedCloser bool) *answer {
	if m == nil {
		return nil
	}
	a := &answer{question: m.ask(t), verdict: out.verdict, uses: make([]keptUse, len(out.uses)), entered: int32(len(out.met))}
	for i, u := range out.uses {
		owner := m.digests.Owner[u.id]
		if owner == survey.NoOwner {
			return nil
		}
		function, _ := met.functions.Of(m.plan.program.Function(m.plan.program.Source.Functions[owner]))
		a.uses[i] = keptUse{function, u.id - m.digests.FirstExpr[owner], u.usage}
	}
	for i := range out.defects {
		kept, ok := (&keeper{met: met, program: m.plan.program, digests: m.digests}).restate(&out.defects[i])
		if !ok {
			return nil
		}
		a.defects = append(a.defects, kept)
	}
	for _, f := range met.functions.Keys {
		a.functions = append(a.functions, m.digests.Functions[f.ID])
	}
	for _, v := range met.variables.Keys {
		a.variables = append(a.variables, m.digests.Variables[v.ID])
	}
	if lookedCloser {
		a.roots, a.closer = met.roots, m.digestOfCloser(met.functions.Keys, met.roots)
	}
	return a
}

// keep replaces the earlier answers, if there is a new one.
func (m *memo) keep(outcomes []outcome) {
	if !slices.ContainsFunc(outcomes, func(out outcome) bool { return out.answer != nil && !out.recalled }) {
		return
	}
	var answers []answer
	for _, out := range outcomes {
		if out.answer != nil {
			answers = append(answers, *out.answer)
		}
	}
	m.store.Write(m.key, carryAnswers(&answers))
	m.store.Trim()
}
