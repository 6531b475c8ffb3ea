package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ptsannotate/ptsannotate/internal/check/config"
	"github.com/ptsannotate/ptsannotate/internal/engine/summary"
	"github.com/ptsannotate/ptsannotate/internal/front/preprocess"
	"github.com/ptsannotate/ptsannotate/internal/project"
	"github.com/ptsannotate/ptsannotate/internal/support/cache"
	"github.com/ptsannotate/ptsannotate/internal/support/memory"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// load reads the code that the paths and flags name, or the program of it that
// --program picks. It prints the warnings and applies the project's settings.
// If the cache has the whole run, it prints that and ends the command with an error.
func (j *job) load(ctx context.Context, paths []string) (*syntax.Program, error) {
	if err := j.checkFlags(paths); err != nil {
		return nil, err
	}
	if err := j.readSettings(); err != nil {
		return nil, err
	}
	defer j.startPhase("read")()
	input := j.inputConfig(paths)
	input.BeforeReading = func(fingerprint string) error {
		if err := j.replayOrRecord(fingerprint, input); err != nil {
			return err
		}
		prepareHeap()
		return nil
	}
	show := input.Progress
	input.Progress = func(done, total int) {
		if done == 1 {
			memory.CollectFrom(memory.ToRead(total))
		}
		if show != nil {
			show(done, total)
		}
	}
	program, err := syntax.Load(ctx, input)
	if err != nil {
		return nil, err
	}
	j.program = program
	memory.CollectFrom(memory.ToAnalyse(program.ExprCount))
	if j.recording != nil {
		j.recording.noteProgram(program)
	}
	j.noteInput(program, paths)
	if program, err = j.divide(ctx, program); err != nil {
		return nil, err
	}
	j.printWarnings(program)
	if j.input.strict && len(program.Diagnostics) > 0 {
		return nil, fmt.Errorf("stopping after %s because of --strict", count(len(program.Diagnostics), "warning"))
	}
	return program, j.prepare(program)
}

// prepare adds to a program what summaries and the settings say of its functions.
func (j *job) prepare(program *syntax.Program) error {
	if err := summary.Link(program, j.input.summaries...); err != nil {
		return err
	}
	return j.settings.Apply(program)
}

func (j *job) inputConfig(paths []string) syntax.Config {
	return syntax.Config{
		Paths:        paths,
		Database:     j.input.database,
		Flags:        j.input.compilerFlags,
		Compiler:     j.input.compiler,
		GuessFlags:   !j.input.noDiscovery,
		KeepExpanded: j.input.keepExpanded,
		SkipUnused:   j.cmd.Name() == "check",
		Progress:     j.stderr.progress("read", "files"),
		Cache:        j.cacheDirectory(),
	}
}

// cacheDirectory is "" if no cache is to be used.
func (j *job) cacheDirectory() string {
	if j.input.noCache {
		return ""
	}
	return cache.Directory()
}

// checkFlags also looks for a compile database, if none is named.
func (j *job) checkFlags(paths []string) error {
	if j.analysis.budget < 1 || j.analysis.budget > maxBudget {
		return j.usageErrorf("--budget must be from 1 to %d", maxBudget)
	}
	if len(paths) == 0 {
		j.findDatabase([]string{"."})
	} else {
		j.findDatabase(paths)
	}
	if len(paths) == 0 && j.input.database == "" {
		return j.usageErrorf("no input: name C files or directories, or a compile database with -p")
	}
	return nil
}

func (j *job) findDatabase(paths []string) {
	if j.input.database != "" || j.input.noDiscovery || j.input.searched {
		return
	}
	j.input.searched = true
	found := project.FindDatabase(paths, absolute("."))
	for _, err := range found.Unusable {
		j.notef("ptsannotate: warning: passing over %v", err)
	}
	if found.Database != "" {
		j.input.database = shorten(found.Database)
	}
}

// findDatabaseListing takes a database that is found near a file, if it lists the file.
func (j *job) findDatabaseListing(path string) bool {
	j.findDatabase([]string{path})
	return j.input.database != "" && project.Covers(absolute(j.input.database), absolute(path))
}

func shorten(path string) string { return project.Shorten(path, absolute(".")) }

func (j *job) readSettings() (err error) {
	if j.input.settingsFile != "" {
		j.settings, err = config.Load(j.input.settingsFile)
	} else {
		j.settings, err = config.Find(".")
	}
	return err
}

// noteInput says where the flags came from, if the user did not give them.
func (j *job) noteInput(program *syntax.Program, paths []string) {
	switch {
	case j.input.searched && j.input.database != "":
		unlisted := ""
		if files := project.Unread(program, paths, absolute(".")); len(files) > 0 {
			unlisted = fmt.Sprintf(", which leaves out %s: %s", count(len(files), "C file"), firstFew(files, ", "))
		}
		j.notef("ptsannotate: note: using %s%s", j.input.database, unlisted)
	case j.input.database == "" && !j.input.noDiscovery:
		if guessed := j.guessedFlags(program); len(guessed) > 0 {
			j.notef("ptsannotate: note: found no compile database, so guessed %s", firstFew(guessed, " "))
		}
	}
}

// guessedFlags spells the flags that the user did not give, each directory as -I.
func (j *job) guessedFlags(program *syntax.Program) (guessed []string) {
	given, _ := preprocess.UserFlags(j.input.compilerFlags, absolute(".")) // they have been read once already
	for _, unit := range program.Units {
		for _, flag := range unit.Flags {
			if slices.Contains(given, flag) || strings.HasPrefix(flag, "-i") {
				continue
			}
			if !strings.HasPrefix(flag, "-D") {
				flag = "-I" + shorten(strings.TrimPrefix(flag, "-I"))
			}
			if !slices.Contains(guessed, flag) {
				guessed = append(guessed, flag)
			}
		}
	}
	return guessed
}

// firstFew joins as many words as a line has room for, and counts the rest.
func firstFew(words []string, separator string) string {
	const room = 60
	shown := 1
	for shown < len(words) && len(strings.Join(words[:shown+1], separator)) <= room {
		shown++
	}
	if shown == len(words) {
		return strings.Join(words, separator)
	}
	return fmt.Sprintf("%s and %d more", strings.Join(words[:shown], separator), len(words)-shown)
}
