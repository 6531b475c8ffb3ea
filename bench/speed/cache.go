package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/ptsannotate/ptsannotate/syntax"
)

func (b *benchmark) cache(ctx context.Context) error {
	row := table("check with the cache, in CPU seconds", "program", "cold", "unchanged", "times faster",
		"median file, no new flow", "times faster", "median file, a new flow", "times faster",
		"largest file, no new flow", "times faster", "largest file, a new flow", "times faster")
	for _, p := range b.programs {
		files, database, err := b.editableCopy(ctx, p)
		if err != nil {
			return err
		}
		check := b.ours(p.check(database)...)
		home := filepath.Join(filepath.Dir(database), "home")
		check.environment = []string{"HOME=" + home, "XDG_CACHE_HOME=" + home}
		after := func(change func() error) cost {
			return b.median(func() cost {
				err = errors.Join(err, change())
				return b.measureOnce(ctx, check)
			})
		}
		cold := after(func() error { return os.RemoveAll(home) })
		reruns := []cost{b.measure(ctx, check)}
		for _, file := range files {
			for _, line := range [...]string{localPointer, storedPointer} {
				reruns = append(reruns, after(func() error { return file.edit(line) }))
			}
		}
		if err != nil {
			return err
		}
		cells := []string{p.name, cold.cells()[0]}
		for _, rerun := range reruns {
			cells = append(cells, rerun.cells()[0], cold.over(rerun, cpuTime))
		}
		row(cells...)
	}
	return nil
}

// An editable is a copy of one file of a program, so the corpus stays as it is.
type editable struct {
	path   string
	source []byte
	bodies []int // the offset after the opening brace of each function, ascending
	edits  int
}

// editableCopy returns copies of the program's median and largest file, by
// their number of functions, and a database that lists them in place of the originals.
func (b *benchmark) editableCopy(ctx context.Context, p *program) ([]*editable, string, error) {
	bodies, err := functionBodies(ctx, p)
	if err != nil {
		return nil, "", err
	}
	entries := slices.Clone(p.entries)
	var ranked []*entry
	for i := range entries {
		if len(bodies[entries[i].File]) > 0 {
			ranked = append(ranked, &entries[i])
		}
	}
	if len(ranked) == 0 {
		return nil, "", fmt.Errorf("%s has no function to edit", p.name)
	}
	slices.SortStableFunc(ranked, func(a, b *entry) int { return cmp.Compare(len(bodies[a.File]), len(bodies[b.File])) })
	folder, err := os.MkdirTemp(b.scratch, "")
	if err != nil {
		return nil, "", err
	}
	var files []*editable
	for _, e := range slices.Compact([]*entry{ranked[len(ranked)/2], ranked[len(ranked)-1]}) {
		file := &editable{path: filepath.Join(folder, fmt.Sprint(len(files), filepath.Base(e.File))), bodies: bodies[e.File]}
		if file.source, err = os.ReadFile(e.File); err != nil {
			return nil, "", err
		}
		if err := os.WriteFile(file.path, file.source, 0o600); err != nil {
			return nil, "", err
		}
		e.Arguments = slices.Concat([]string{"gcc", "-iquote", filepath.Dir(e.File)}, e.flags(), []string{file.path})
		e.File = file.path
		files = append(files, file)
	}
	database := filepath.Join(folder, "compile_commands.json")
	text, err := json.Marshal(entries)
	return []*editable{files[0], files[len(files)-1]}, database, errors.Join(err, os.WriteFile(database, text, 0o600))
}

// functionBodies returns, for each file, where its functions' statements begin.
func functionBodies(ctx context.Context, p *program) (map[string][]int, error) {
	loaded, err := syntax.Load(ctx, syntax.Config{Database: p.database})
	if err != nil {
		return nil, err
	}
	bodies := map[string][]int{}
	for _, f := range loaded.Functions {
		if f.Body != nil && f.Body.Span.InProject() && f.Body.Span.Origin == syntax.Written {
			path := f.Body.Span.File.Abs
			bodies[path] = append(bodies[path], int(f.Body.Span.Start)+len("{"))
		}
	}
	for _, offsets := range bodies {
		slices.Sort(offsets)
	}
	return bodies, nil
}

// The lines that an edit adds. Only the second moves a pointer in a way that the pre-analysis must solve anew.
const (
	localPointer  = "int added%[1]d, *pointer%[1]d = &added%[1]d; *pointer%[1]d = 0;"
	storedPointer = "static int added%[1]d, *pointer%[1]d; pointer%[1]d = &added%[1]d; *pointer%[1]d = 0;"
)

// edit adds a line to another function each time. Every line
// below it moves, as after a real edit.
func (e *editable) edit(format string) error {
	const stride = 37 // a prime, which spreads the edits over the file
	e.edits++
	edited := e.edits * stride % len(e.bodies)
	line := fmt.Appendf(nil, "\n  "+format, e.edits)
	e.source = slices.Insert(e.source, e.bodies[edited], line...)
	for later := edited + 1; later < len(e.bodies); later++ {
		e.bodies[later] += len(line)
	}
	return os.WriteFile(e.path, e.source, 0o600)
}
