package syntax

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/ptsannotate/ptsannotate/internal/front/cparse"
	"github.com/ptsannotate/ptsannotate/internal/front/preprocess"
	"github.com/ptsannotate/ptsannotate/internal/support/cache"
)

// Load reads, types and links a program.
//
// It fails if there is nothing to read, or if a file that the user named is
// not C, cannot be opened or passes a limit. Other faults, such as a missing
// header or a syntax error, are the Program's Diagnostics.
func Load(ctx context.Context, config Config) (*Program, error) {
	l, err := newLoader(config)
	if err != nil {
		return nil, err
	}
	defer l.files.overlay.Close()
	if config.BeforeReading != nil {
		if err := config.BeforeReading(l.cachedFingerprint()); err != nil {
			return nil, err
		}
	}
	units, err := l.readUntilSettled(ctx, unread(l.jobs), func(units []*loadedUnit) []*loadedUnit {
		if l.states == nil {
			for _, loaded := range units {
				l.states = append(l.states, loaded.state)
			}
		}
		return withoutParts(withoutRepeats(units))
	})
	l.cache.close()
	if err != nil {
		return nil, err
	}
	return l.assemble(units)
}

type loader struct {
	config   Config
	jobs     []preprocess.Job
	warnings []preprocess.Warning // about the list of jobs
	compiler preprocess.Compiler
	files    *fileSet
	headers  func() preprocess.Headers
	grammar  cparse.Grammar
	cache    *unitCache      // nil without one
	states   []cache.Key     // of each job's inputs
	repeated map[string]bool // the files that are in several jobs
	wholes   []string        // where unused functions of headers are wanted; nil for everywhere

	progress sync.Mutex
	done     int
}

func newLoader(config Config) (*loader, error) {
	directory, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	overlay, err := preprocess.NewOverlay(config.Overlay)
	if err != nil {
		return nil, err
	}
	l := &loader{config: config}
	request := preprocess.Request{
		Paths: config.Paths, Database: config.Database, Flags: config.Flags, Directory: directory,
		Compiler: config.Compiler, GuessFlags: config.GuessFlags, Overlay: overlay,
	}
	if l.jobs, l.warnings, err = preprocess.Plan(request); err != nil {
		return nil, err
	}
	if l.compiler, err = preprocess.FindCompiler(config.Compiler); err != nil {
		return nil, err
	}
	if l.compiler.Command == nil {
		l.warnings = append(l.warnings, preprocess.Warning{Path: l.jobs[0].File, Message: preprocess.NoCompilerMessage()})
	}
	l.compiler.Overlay, l.files = overlay, newFileSet(directory, l.jobs, overlay)
	l.headers = sync.OnceValue(func() preprocess.Headers { return preprocess.FindHeaders(config.Paths) })
	l.repeated, l.wholes = repeatedFiles(l.jobs), wantedWhole(config, l.jobs)
	l.cache = l.newUnitCache()
	return l, nil
}

// wantedWhole returns the directories whose headers count as named, for Config.SkipUnused.
func wantedWhole(config Config, jobs []preprocess.Job) (directories []string) {
	if !config.SkipUnused || slices.ContainsFunc(jobs, func(job preprocess.Job) bool { return !job.Named }) {
		return nil
	}
	for _, job := range jobs {
		directories = append(directories, filepath.Dir(preprocess.Resolve(job.File)))
	}
	slices.Sort(directories)
	return slices.Compact(directories)
}

// assemble links the units that could be read.
func (l *loader) assemble(units []*loadedUnit) (*Program, error) {
	program := &Program{Fingerprint: l.fingerprint(l.states), loader: l}
	for _, warning := range l.warnings {
		program.Diagnostics = append(program.Diagnostics, l.diagnostic(warning))
	}
	var firstFailure error
	for _, loaded := range units {
		if loaded.failure == nil {
			l.add(program, loaded)
			continue
		}
		diagnostic := l.diagnostic(*loaded.failure)
		firstFailure = cmp.Or(firstFailure, l.failure(*loaded.failure))
		if loaded.job.Named {
			return nil, l.failure(*loaded.failure)
		}
		diagnostic.Message = "left out: " + diagnostic.Message
		program.Diagnostics = append(program.Diagnostics, diagnostic)
	}
	if len(program.Units) == 0 {
		return nil, firstFailure
	}
	program.PointerSize = program.Units[0].scope.target.Pointer
	link(program, Archive{})
	program.releaseParses()
	seen := map[Diagnostic]bool{}
	program.Diagnostics = slices.DeleteFunc(program.Diagnostics, func(d Diagnostic) bool {
		repeated := seen[d]
		seen[d] = true
		return repeated
	})
	return program, nil
}

func (l *loader) add(program *Program, loaded *loadedUnit) {
	program.Units = append(program.Units, loaded.unit)
	l.files.list(program, loaded.unit.scope.text)
	for _, warning := range loaded.warnings {
		program.Diagnostics = append(program.Diagnostics, l.diagnostic(warning))
	}
	for _, p := range loaded.problems {
		program.Diagnostics = append(program.Diagnostics, Diagnostic{p.span.Position(), p.message})
	}
}

func (l *loader) diagnostic(w preprocess.Warning) Diagnostic {
	if w.Missing != "" {
		w = l.headers().Advise(w)
	}
	return Diagnostic{Position{l.files.display(w.Path), max(w.Line, 1), max(w.Column, 1)}, printable(w.Message)}
}

// failure returns the error for a unit that could not be read.
func (l *loader) failure(w preprocess.Warning) error {
	d := l.diagnostic(w)
	if w.Line == 0 {
		return errors.New(d.Position.Path + ": " + d.Message)
	}
	return fmt.Errorf("%s: %s", d.Position, d.Message)
}
