package inclusion

import (
	"cmp"
	"context"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/flow/budget"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/support/dense"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// SolveProgram solves from the entry points, and then enters every function
// that they do not reach. With ordered, a Load sees only the Stores of no later Time.
func SolveProgram(ctx context.Context, program *assign.Program, ordered bool) (*Solution, error) {
	return solveAll(ctx, program, ordered, nil)
}

func solveAll(ctx context.Context, program *assign.Program, ordered bool, j *journal) (*Solution, error) {
	result, err := solveReached(ctx, program, ordered, j)
	if err != nil {
		return nil, err
	}
	return result, result.SolveRest(ctx)
}

// SolveReached is the first half of SolveProgram.
func SolveReached(ctx context.Context, program *assign.Program, ordered bool) (*Solution, error) {
	return solveReached(ctx, program, ordered, nil)
}

func solveReached(ctx context.Context, program *assign.Program, ordered bool, j *journal) (*Solution, error) {
	s := New(program)
	s.ordered, s.journal, s.restarts = ordered, j, true
	s.limit >>= budget.Halvings(ctx, program.Open)
	size := tuning.From(ctx).MaxSet
	if size == 0 {
		if err := s.solveEntries(ctx); err != nil {
			return nil, err
		}
	}
	if s.restarts = false; size > 0 || s.isOverBudget() {
		program.Types.ForgetRaw()
		s = s.again()
		s.ordered = ordered
		s.capSets(cmp.Or(size, maxSet))
		if err := s.solveEntries(ctx); err != nil {
			return nil, err
		}
	}
	result := &Solution{Program: program, Answers: NewAnswers(program.Names), Early: s.state(), solver: s}
	result.noteTraits(s)
	result.Late, result.Capped = result.Early, s.isCapped()
	if !s.foreign || program.Open {
		return result, nil
	}
	// Files that we were not given may call the other functions, so those count for all answers.
	if err := result.SolveRest(ctx); err != nil {
		return nil, err
	}
	all := *result.Late
	all.reached = result.Early.running
	result.Early, result.Late = &all, &all
	return result, nil
}

// SolveRest is the second half of SolveProgram. It does nothing if it has been done.
func (r *Solution) SolveRest(ctx context.Context) error {
	s := r.solver
	if s == nil {
		return nil
	}
	r.solver = nil
	if !s.foreign && s.caller == 0 && !s.isCapped() {
		// Others ask the same types about code that does run.
		s.types.DeclaredOnly = !s.types.Ignore
		defer func() { s.types.DeclaredOnly = false }()
		if s.types.DeclaredOnly && s.isWorthRestarting() {
			s = s.again()
			s.hypothetical = true
			if err := s.solveEntries(ctx); err != nil {
				return err
			}
		}
		s.hypothetical = true
	}
	if !s.foreign {
		s.limit = s.work() + max(restSteps, s.work()/2)
	}
	err := s.solveRest(ctx)
	if err == nil {
		r.Late = s.state()
		r.noteTraits(s)
		r.Late.isPartial, r.Capped = s.givesUp(), r.Capped || s.isCapped()
	}
	return err
}

// again returns a new solver for the same program.
func (s *Solver) again() *Solver {
	fresh := New(s.program)
	fresh.journal = s.journal
	return fresh
}

// isWorthRestarting reports whether the reached code was costly and much code is left.
// Its wide sets would then spread through the rest, at more cost than solving it again by declared types.
func (s *Solver) isWorthRestarting() bool {
	reached, rest := 0, 0
	for _, body := range s.program.Bodies {
		switch {
		case body == nil:
		case s.active[body]:
			reached += len(body.Ops)
		case s.program.NeedsAnswers(body.Func):
			rest += len(body.Ops)
		}
	}
	return s.work() > 2*joinSteps && rest > reached/8
}

func (s *Solver) solveEntries(ctx context.Context) error {
	s.enter(s.program.Statics)
	for _, f := range s.program.Entries {
		if s.program.Open && f.Name != "main" {
			s.open(f)
		} else {
			s.start(f)
		}
	}
	return s.Solve(ctx)
}

// solveRest enters a static function only if no other calls it.
func (s *Solver) solveRest(ctx context.Context) error {
	s.ordered = false
	for _, static := range []bool{false, true} {
		for _, f := range s.names.Program.Functions {
			if f.Body != nil && f.Static == static && f.Span.InProject() && s.program.Bodies[f.ID] != nil && !s.running[f] && (s.foreign || s.program.NeedsAnswers(f)) {
				s.open(f)
			}
		}
		if err := s.Solve(ctx); err != nil {
			return err
		}
	}
	return nil
}

// givesUp reports whether the budget for code that never runs is spent. Its sets then stay partial, and count as unknown.
func (s *Solver) givesUp() bool { return s.hypothetical && s.work() > s.limit }

func (s *Solver) isOverBudget() bool { return !s.isCapped() && !s.hypothetical && s.work() > s.limit }

func (s *Solver) work() int { return s.steps + s.pool.Work/8 }

// places bounds the locations that arithmetic makes in each object.
type places struct {
	counts dense.Map[signatures.Object, int32]
	kept   dense.Map[signatures.Location, signatures.Location] // plus one
}

func (s *Solver) limitPlaces(l signatures.Location) signatures.Location {
	kept := s.places.kept.At(l)
	if *kept == 0 {
		o := s.space.Object(l)
		count := s.places.counts.At(o)
		if *kept = l + 1; *count >= maxPlaces && l != s.space.Start(o) {
			*kept = s.space.At(o, signatures.Anywhere) + 1
		}
		*count++
	}
	return *kept - 1
}
