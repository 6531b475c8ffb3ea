package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/front/preprocess"
)

type program struct {
	name     string
	database string
	entries  []entry
	lines    int // in its C files
	baseline cost
}

type entry struct {
	Directory string   `json:"directory"`
	File      string   `json:"file"`
	Arguments []string `json:"arguments"`
}

// readCorpus returns the programs, smallest first.
func readCorpus(folder string, selects func(name string) bool) ([]*program, error) {
	if folder == "" {
		return nil, errors.New("name its folder")
	}
	folder, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	children, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var programs []*program
	for _, child := range children {
		p := &program{name: child.Name(), database: filepath.Join(folder, child.Name(), "compile_commands.json")}
		if _, err := os.Stat(p.database); err != nil || !selects(p.name) {
			continue
		}
		if err := p.read(); err != nil {
			return nil, fmt.Errorf("%s: %w", p.database, err)
		}
		programs = append(programs, p)
	}
	if len(programs) == 0 {
		return nil, fmt.Errorf("%s holds no NAME/compile_commands.json that was asked for", folder)
	}
	slices.SortStableFunc(programs, func(a, b *program) int { return cmp.Compare(a.lines, b.lines) })
	return programs, nil
}

// read keeps only the flags that say how to read each file, so no peer writes into the build.
func (p *program) read() error {
	jobs, _, err := preprocess.Plan(preprocess.Request{Database: p.database, Directory: filepath.Dir(p.database)})
	if err != nil {
		return err
	}
	for _, job := range jobs {
		e := entry{job.Directory, job.File, slices.Concat([]string{"gcc"}, job.Flags, []string{job.File})}
		p.entries = append(p.entries, e)
		source, err := os.ReadFile(e.File)
		if err != nil {
			return err
		}
		p.lines += bytes.Count(source, []byte("\n"))
	}
	return nil
}

func (e entry) flags() []string { return e.Arguments[1 : len(e.Arguments)-1] }

// check returns the arguments of check, with the program's settings if it has any.
func (p *program) check(database string, flags ...string) []string {
	settings := filepath.Join(filepath.Dir(p.database), "ptsannotate.toml")
	if _, err := os.Stat(settings); err == nil {
		flags = append(flags, "--config", settings)
	}
	return slices.Concat([]string{"check", "-p", database}, flags)
}

// eachFile returns the commands that run a compiler on every file.
func (p *program) eachFile(compiler ...string) []command {
	commands := make([]command, len(p.entries))
	for i, e := range p.entries {
		commands[i] = command{directory: e.Directory, arguments: slices.Concat(compiler, e.flags(), []string{e.File})}
	}
	return commands
}
