package treewalk

import (
	"context"
	"fmt"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/afg"
	"github.com/ptsannotate/ptsannotate/internal/engine/andersen"
	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/engine/cfl"
	"github.com/ptsannotate/ptsannotate/internal/engine/icon"
	"github.com/ptsannotate/ptsannotate/internal/engine/modular"
	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/flow/budget"
	"github.com/ptsannotate/ptsannotate/internal/flow/preanalysis"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An Engine is an algorithm that finds facts.
type Engine string

// The engines, which docs/engines.md compares.
const (
	Flow           Engine = "flow"            // the default, and the only one whose facts follow control flow
	Andersen       Engine = "andersen"        // the quickest answer for a whole program
	Modular        Engine = "modular"         // a function at a time, then their global effects
	AFG            Engine = "afg"             // assign-fetch graphs, resolved in statement order
	AFGInsensitive Engine = "afg-insensitive" // the same without the order
	ICON           Engine = "icon"            // context-sensitive, by transfer functions
	CFL            Engine = "cfl"             // only what each question needs
)

// Engines lists every engine, the default first.
func Engines() []Engine { return []Engine{Flow, Andersen, Modular, AFG, AFGInsensitive, ICON, CFL} }

func (e Engine) isFlow() bool { return e == "" || e == Flow }

// solve runs the engine that the options name or, for Flow, its pre-analysis.
func solve(ctx context.Context, source *syntax.Program, options Options, probes []solution.Probe) (preanalysis.Solved, error) {
	if !options.Engine.isFlow() && !slices.Contains(Engines(), options.Engine) {
		return preanalysis.Solved{}, fmt.Errorf("there is no engine %q", options.Engine)
	}
	types := typing.Options{Ignore: options.IgnoreTypes, Raw: options.Raw}
	program, err := assign.Extract(ctx, objects.New(source), assign.Options{Entries: options.Entries, Types: types, Answered: budget.Answered(ctx)}, probes...)
	if err != nil {
		return preanalysis.Solved{}, err
	}
	solved := preanalysis.Solved{Names: program.Names, Types: program.Types, Pieces: map[*syntax.Expr]bool{}}
	for _, site := range program.Pieces {
		solved.Pieces[site] = true
	}
	switch options.Engine {
	case Modular:
		solved.Solution, err = modular.Solve(ctx, program)
	case AFG:
		solved.Solution, err = afg.Solve(ctx, program, afg.FlowAware)
	case AFGInsensitive:
		solved.Solution, err = afg.Solve(ctx, program, afg.FlowInsensitive)
	case ICON:
		solved.Solution, err = icon.Solve(ctx, program)
	case CFL:
		solved.Solution = cfl.Solve(ctx, program, cfl.Options{Steps: options.Budget * cfl.DefaultSteps}, probes...)
	default:
		solved.Solution, err = andersen.Solve(ctx, program, options.Cache)
	}
	return solved, err
}
