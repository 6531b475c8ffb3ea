package witness

import (
	"context"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A worker holds what runs on one goroutine share. None of it affects a run's result.
type worker struct {
	ctx          context.Context
	program      *survey.Program
	effects      map[*syntax.Stmt]*survey.Effects
	callWrites   map[*syntax.Expr]*survey.Names
	plainNumbers map[numberKind]*number
	formats      formats
	library      *libc.Program
	spareUses    []safeUse
	spareJumps   [][]jump
	tally        tally
	met          met
	arena        arena
}

func newWorker(ctx context.Context, program *survey.Program) *worker {
	return &worker{
		ctx: ctx, program: program, formats: formats{},
		// The models get to see nothing of the program but the call, since a cached task has no digest of the rest.
		library:      libc.NewProgram(&syntax.Program{PointerSize: program.Source.PointerSize}),
		effects:      map[*syntax.Stmt]*survey.Effects{},
		callWrites:   map[*syntax.Expr]*survey.Names{},
		tally:        tally{highest: make([]usage, program.Source.ExprCount)},
		plainNumbers: map[numberKind]*number{},
	}
}

// A task says where a run starts and how far it goes.
type task struct {
	function *survey.Function
	limits   limits
	// fromStart is set for main, where static variables have their initial values.
	fromStart bool
	// open is set if nothing in the program constrains the arguments.
	open bool
	// focus lists functions that are followed whatever they cost.
	focus []*survey.Function
	// refined lists the calls that are followed whatever they cost, and below the functions that are within them.
	refined []*syntax.Expr
	below   []*survey.Function
	// route holds what the paths to the hints decided. Those that decide otherwise are dropped first.
	route map[*syntax.Expr]trace.DecisionKind
	// allOrNothing is set if the run is of no use once it has dropped a path.
	allOrNothing bool
}

// A run is one walk of a function, over a bounded set of paths. It evaluates statements, expressions and
// calls. Its parts know nothing of that: each sees only the recorder and the parts listed before it.
type run struct {
	*recorder
	memory  *memory
	checker *checker
	pruner  *pruner
	worker  *worker
	program *survey.Program
	task    task

	relaxed      map[*syntax.Expr]bool
	entered      []*survey.Function // those of the focus
	joining      *joining           // or nil
	skippedCode  bool
	skippedFocus bool
}

func (w *worker) start(t task) *run {
	root := &trace.Frame{Function: t.function}
	rec := &recorder{budget: budget{limits: t.limits}, route: t.route, root: root, frame: root, active: &activation{}, stmt: t.function.Body, steps: &w.arena.steps, guesses: &w.arena.decisions}
	r := &run{recorder: rec, worker: w, program: w.program, task: t, relaxed: map[*syntax.Expr]bool{}}
	r.memory = &memory{
		recorder: rec, program: w.program, arena: &w.arena, plainNumbers: w.plainNumbers, fromStart: t.fromStart, evaluate: r.value,
		staticIndex: map[*syntax.Variable]int{}, functionIndex: map[*syntax.Function]int{},
	}
	r.checker = &checker{recorder: rec, program: w.program, formats: w.formats, memory: r.memory, candidateCounts: map[site]int{}, safeUses: w.spareUses[:0]}
	r.pruner = &pruner{recorder: rec}
	r.memory.indexOf(t.function.Function)
	r.body([]*state{r.entryState()})
	w.spareUses = r.checker.safeUses
	w.met.add(r)
	return r
}

func (r *run) entryState() *state {
	r.memory.owners++
	st := &state{owner: r.memory.owners, arena: r.memory.arena, next: pureCalls}
	r.memory.unknown(st, interval.AnyInteger, trace.FromInput)
	for i, param := range r.task.function.Params {
		within, from := interval.OfType(param.Type), trace.FromEntry
		switch {
		case r.task.fromStart && i == 0:
			within.Low, from = 1, trace.FromInput
		case r.task.fromStart:
			within, from = interval.NotNull, trace.FromInput
		case r.task.open && param.Type.Kind == syntax.IntegerType:
			from = trace.FromOutside
		}
		r.bind(st, param, r.memory.unknown(st, within, from))
	}
	if r.task.fromStart {
		r.runConstructors(st)
	}
	return st
}

func (r *run) runConstructors(st *state) {
	for _, f := range r.program.Source.Functions {
		if f.Traits.Constructor {
			r.skippedCode = true
			st.forget(&r.program.Function(f).Writes, false)
		}
	}
}

func (r *run) exhausted() bool {
	if r.work > 2*r.limits.work || r.incomplete && r.task.allOrNothing || r.worker.ctx.Err() != nil {
		r.incomplete = true
		return true
	}
	return false
}
