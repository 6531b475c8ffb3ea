package main

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/pflag"

	"github.com/ptsannotate/ptsannotate/internal/project"
	"github.com/ptsannotate/ptsannotate/internal/support/cache"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A run whose whole effect is what it prints is recorded in the cache, and
// played back for as long as nothing that it read has changed.
var (
	replayableCommands = []string{"alias", "annotate", "check", "facts", "graph", "nullcheck", "programs", "query"}
	unreplayableFlags  = []string{"output", "write", "write-baseline", "stats"}
)

// errReplayed ends a command whose output came from the cache.
var errReplayed = errors.New("replayed from the cache")

// A recording is a run on its way to the cache.
type recording struct {
	store       *cache.Store
	run         cache.Run
	invocation  cache.Key
	database    string
	fingerprint string // of the program, once it is loaded
}

func (r *recording) key(fingerprint string) cache.Key {
	return cache.NewKey("run", r.invocation.String(), r.database, fingerprint)
}

// noteProgram is called before the build files are read to divide the program.
func (r *recording) noteProgram(program *syntax.Program) {
	for _, unit := range program.Units {
		r.run.Files = append(r.run.Files, unit.File.Abs)
	}
	r.fingerprint, r.run.Surroundings = program.Fingerprint, project.Publications(r.run.Files, absolute("."))
}

// replayOrRecord plays back an earlier run and returns how the command must
// end, or else starts to record this one, if it may be, and returns nil.
func (j *job) replayOrRecord(fingerprint string, input syntax.Config) error {
	if j.cacheDirectory() == "" || !slices.Contains(replayableCommands, j.cmd.Name()) || slices.ContainsFunc(unreplayableFlags, j.cmd.Flags().Changed) {
		return nil
	}
	invocation, ok := j.invocation()
	if !ok {
		return nil
	}
	r := &recording{store: cache.Open(j.cacheDirectory()), invocation: invocation, database: input.Database}
	if fingerprint != "" {
		if run, ok := r.store.Run(r.key(fingerprint)); ok && run.Surroundings == project.Publications(run.Files, absolute(".")) {
			if run.Replay(j.stdout, afterResults{j}) == exitFindings {
				return errFindings
			}
			return errReplayed // if the output failed, its buffer has the error
		}
	}
	stdout, stderr := r.run.Record(j.unbuffered, j.stderr.messages)
	j.stdout.Reset(stdout)
	j.stderr.messages = stderr
	j.recording = r
	return nil
}

// keepRecording stores the run, which ended with err, if it is fit to be played back.
func (j *job) keepRecording(err error) {
	r := j.recording
	if r == nil || r.fingerprint == "" || !succeeded(err) || j.cmd.Context().Err() != nil || j.stdout.Flush() != nil {
		return
	}
	if now, ok := j.invocation(); !ok || now != r.invocation {
		return
	}
	if err != nil {
		r.run.Status = exitFindings
	}
	r.store.PutRun(r.key(r.fingerprint), &r.run)
}

// invocation identifies all that the output depends on besides the program.
// It fails if that includes a file that is missing, or cannot be read twice.
func (j *job) invocation() (key cache.Key, ok bool) {
	parts := append([]string{fmt.Sprint(j.terminalOutput), os.Getenv("NO_COLOR")}, j.args...)
	for _, path := range j.otherInputs() {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			return key, false
		}
		content, err := os.ReadFile(path)
		if err != nil {
			return key, false
		}
		parts = append(parts, path, string(content))
	}
	return cache.NewKey(parts...), true
}

// otherInputs lists the files that the settings name, and every flag that takes a FILE.
func (j *job) otherInputs() []string {
	paths := []string{j.settings.Path, j.settings.Baseline}
	j.cmd.Flags().Visit(func(flag *pflag.Flag) {
		if placeholder, _ := pflag.UnquoteUsage(flag); placeholder != "FILE" {
			return
		}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			paths = append(paths, list.GetSlice()...)
		} else {
			paths = append(paths, flag.Value.String())
		}
	})
	return slices.DeleteFunc(paths, func(path string) bool { return path == "" })
}
