package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/support/cache"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A memo keeps, from one search of a program to the next, the outcome of each
// task that found nothing. It serves for as long as every function and variable
// that the run met has the same digest, so an edit costs the tasks that see it.
// A nil memo keeps nothing.
type memo struct {
	store     *cache.Store
	key       cache.Key
	digests   *survey.Digests
	firstExpr map[survey.Digest]int32 // for all that the program has now; 0 for a variable
	earlier   map[question]*answer
}

// A question identifies a task.
type question struct {
	function survey.Digest
	limits   limits
	open     bool
}

// An answer is an outcome in terms that outlast an edit.
type answer struct {
	question
	verdict
	met  []survey.Digest
	uses []keptUse
}

type keptUse struct {
	function int32 // in met
	distance int32 // from its first expression
	usage    usage
}

func (a *answer) carry(c *cache.Codec) {
	cache.Value(c, &a.question)
	cache.Value(c, &a.verdict)
	cache.Flat(c, &a.met)
	cache.Flat(c, &a.uses)
}

func carryAnswers(answers *[]answer) func(*cache.Codec) {
	return func(c *cache.Codec) { cache.List(c, answers, func(a *answer) { a.carry(c) }) }
}

func openMemo(directory string, program *survey.Program) *memo {
	if directory == "" {
		return nil
	}
	m := &memo{
		store: cache.Open(directory), key: memoKey(program.Source), digests: program.Digests(),
		firstExpr: map[survey.Digest]int32{}, earlier: map[question]*answer{},
	}
	for _, digest := range m.digests.Variables {
		m.firstExpr[digest] = 0
	}
	for id, digest := range m.digests.Functions {
		m.firstExpr[digest] = m.digests.FirstExpr[id]
	}
	var answers []answer
	if m.store.Read(m.key, carryAnswers(&answers)) {
		for i := range answers {
			m.earlier[answers[i].question] = &answers[i]
		}
	}
	return m
}

// memoKey names a program by one file, so that adding others keeps its memo.
func memoKey(program *syntax.Program) cache.Key {
	unit := program.Units[0]
	if len(program.Mains) > 0 {
		unit = program.Mains[0].Unit
	}
	return cache.NewKey("search", unit.File.Abs)
}

// ask fails for a run from the start of the program, which depends on all of it.
func (m *memo) ask(t task) (question, bool) {
	if m == nil || t.fromStart {
		return question{}, false
	}
	return question{m.digests.Functions[t.function.ID], t.limits, t.open}, true
}

// recall returns the outcome that the task would have.
func (m *memo) recall(t task) (outcome, bool) {
	q, ok := m.ask(t)
	if !ok || m.earlier[q] == nil {
		return outcome{}, false
	}
	a := m.earlier[q]
	firsts := make([]int32, len(a.met))
	for i, digest := range a.met {
		if firsts[i], ok = m.firstExpr[digest]; !ok {
			return outcome{}, false
		}
	}
	out := outcome{verdict: a.verdict, uses: make([]exprUsage, len(a.uses)), answer: a, recalled: true}
	for i, u := range a.uses {
		out.uses[i] = exprUsage{firsts[u.function] + u.distance, u.usage}
	}
	return out, true
}

// answer restates the outcome of r, or returns nil if it cannot be kept.
func (m *memo) answer(r *run, out outcome) *answer {
	q, ok := m.ask(r.task)
	if !ok {
		return nil
	}
	a := &answer{question: q, verdict: out.verdict}
	for _, f := range r.memory.functions {
		a.met = append(a.met, m.digests.Functions[f.ID])
	}
	for v := range r.memory.staticIndex {
		a.met = append(a.met, m.digests.Variables[v.ID])
	}
	for _, u := range out.uses {
		owner := m.digests.Owner[u.id]
		if owner == survey.NoOwner {
			return nil
		}
		i, met := r.memory.functionIndex[r.program.Source.Functions[owner]]
		if !met {
			return nil
		}
		a.uses = append(a.uses, keptUse{int32(i), u.id - m.digests.FirstExpr[owner], u.usage})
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
