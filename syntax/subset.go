package syntax

import (
	"context"
	"errors"
	"slices"
)

// Subset links some of p's units again, as a program of their own: one of the
// programs of a tree, say. The result has its own Units, in the order given,
// and its own functions, variables and trees. It shares Files with p, so the
// Spans of the two can be compared.
func (p *Program) Subset(ctx context.Context, units []*Unit) (*Program, error) {
	return p.SubsetWith(ctx, units, Archive{})
}

// An Archive is some units of which a program takes only the definitions that it
// refers to, directly or not, and those that run by themselves.
type Archive struct {
	Units []*Unit
	// Entries are taken too. If there are any, so are the exported variables, which their caller may reach.
	Entries []string
	// CallsByName reports whether a function without a definition may call any other. If the
	// program refers to one, or has code that could not be read, it takes all. If nil, every one may.
	CallsByName func(*Function) bool
}

// takes reports whether a definition is taken even if nothing refers to it.
func (a Archive) takes(s *symbol) bool {
	if f := s.function; f != nil {
		return f.Name == "main" || f.Traits.Constructor || f.Traits.Destructor || slices.Contains(a.Entries, f.Name)
	}
	return s.variable.Section != "" || s.variable.Exported && len(a.Entries) > 0
}

// SubsetWith is Subset, but leaves out what the program does not use of the units that are also in an archive.
func (p *Program) SubsetWith(ctx context.Context, units []*Unit, archive Archive) (*Program, error) {
	if len(units) == 0 || slices.ContainsFunc(units, func(unit *Unit) bool { return !slices.Contains(p.Units, unit) }) {
		return nil, errors.New("a subset needs one or more of the program's own units")
	}
	defer p.loader.files.overlay.Close()
	earlier := make([]*loadedUnit, len(units))
	for i, unit := range units {
		earlier[i] = unit.loaded
	}
	again, err := p.loader.readUntilSettled(ctx, earlier, slices.Clone)
	if p.loader.cache.close(); err != nil {
		return nil, err
	}
	subset := &Program{loader: p.loader}
	for _, loaded := range again {
		if loaded.failure != nil {
			return nil, p.loader.failure(*loaded.failure)
		}
		subset.Units = append(subset.Units, loaded.unit)
	}
	used, said := map[*File]bool{}, map[Diagnostic]bool{}
	for _, unit := range subset.Units {
		for _, file := range unit.scope.text.files {
			used[file] = true
		}
		for _, diagnostic := range p.DiagnosticsOf(unit) {
			if !said[diagnostic] {
				said[diagnostic], subset.Diagnostics = true, append(subset.Diagnostics, diagnostic)
			}
		}
	}
	subset.Files = slices.DeleteFunc(slices.Clone(p.Files), func(file *File) bool { return !used[file] })
	subset.PointerSize = subset.Units[0].scope.target.Pointer
	var archived []*Unit
	for i, unit := range units {
		if slices.Contains(archive.Units, unit) {
			archived = append(archived, subset.Units[i])
		}
	}
	archive.Units = archived
	link(subset, archive)
	subset.releaseParses()
	return subset, nil
}

// releaseParses frees the parse trees if Subset is unlikely to want them, since there is no main to divide the units by.
func (p *Program) releaseParses() {
	for _, unit := range p.Units {
		if len(p.Mains) == 0 {
			unit.loaded.parsed = nil
		}
	}
}

// DiagnosticsOf returns the Diagnostics that reading one of p's units gave.
func (p *Program) DiagnosticsOf(unit *Unit) []Diagnostic {
	var diagnostics []Diagnostic
	for _, warning := range unit.loaded.warnings {
		diagnostics = append(diagnostics, p.loader.diagnostic(warning))
	}
	for _, problem := range unit.loaded.problems {
		diagnostics = append(diagnostics, Diagnostic{problem.span.Position(), problem.message})
	}
	return diagnostics
}

// Outputs returns the absolute paths of the object files that the compile database names for the unit.
func (u *Unit) Outputs() []string { return u.loaded.job.Outputs }
