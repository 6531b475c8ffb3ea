package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/ptsannotate/ptsannotate/internal/check/config"
	"github.com/ptsannotate/ptsannotate/internal/project"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// A job is one run of one command: its streams and the flags that commands share.
type job struct {
	stdin  io.Reader
	stdout *bufio.Writer // for results only; a failed write is reported when the command ends
	stderr *statusLine

	unbuffered     io.Writer // beneath stdout
	terminalOutput bool      // standard output is a terminal

	args     []string
	cmd      *cobra.Command
	input    inputFlags
	analysis analysisFlags

	settings  *config.Config    // set by load
	program   *syntax.Program   // set by load
	layout    *project.Layout   // set by load
	coverage  project.Coverage  // set by load, if there are warnings
	analysed  *project.Analysis // set by analyze
	result    *treewalk.Result  // set by analyze
	losses    []treewalk.Loss
	recording *recording // nil unless the run may be kept in the cache
	phases    []phase

	stopProfiles atomic.Pointer[func()] // a run that must be cut short needs its profile most
	writing      sync.Mutex             // held while files are written, so that a signal waits
}

func newJob(stdin io.Reader, stdout, stderr io.Writer) *job {
	j := &job{stdin: stdin, stderr: newStatusLine(stderr), unbuffered: stdout, terminalOutput: isTerminal(stdout)}
	if j.terminalOutput {
		j.unbuffered = sharedScreen{stdout, j.stderr}
	}
	j.stdout = bufio.NewWriterSize(j.unbuffered, 64<<10)
	return j
}

// execute runs a command line and returns its exit status.
func (j *job) execute(ctx context.Context, root *cobra.Command, args []string) int {
	j.args = args
	root.SetArgs(args)
	root.SetOut(j.stdout)
	root.SetErr(j.stderr)
	err := dispatch(ctx, root, args)
	j.stderr.clear()
	if flushErr := j.stdout.Flush(); flushErr != nil && succeeded(err) {
		err = flushErr
	}
	return exitStatus(j.stderr, err)
}

func dispatch(ctx context.Context, root *cobra.Command, args []string) (err error) {
	defer panicAsError(&err)
	if err := checkSingleDashes(root, args); err != nil {
		return err
	}
	return root.ExecuteContext(ctx)
}

func succeeded(err error) bool { return err == nil || errors.Is(err, errFindings) }

// run makes a command's RunE. The action gets the arguments before "--"; those
// after it go to the compiler, if the command uses one.
func (j *job) run(action func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		j.cmd = cmd
		if dash := cmd.ArgsLenAtDash(); dash >= 0 && cmd.Flags().Lookup(compilerFlagName) != nil {
			j.input.compilerFlags = append(j.input.compilerFlags, args[dash:]...)
			args = args[:dash]
		}
		stopProfiles, err := startProfiles()
		if err != nil {
			return err
		}
		j.stopProfiles.Store(&stopProfiles)
		defer stopProfiles()

		err = j.withinMemory(cmd.Context(), func(ctx context.Context) error { return action(ctx, args) })
		if errors.Is(err, errReplayed) {
			return nil
		}
		j.keepRecording(err)
		if succeeded(err) && j.analysis.stats {
			j.printStats()
		}
		return err
	}
}

// usageErrorf reports a mistake on the command line of the running command.
func (j *job) usageErrorf(format string, args ...any) error {
	return usageErrorf(j.cmd, format, args...)
}

// printf writes a result. The buffer keeps the first error for execute.
func (j *job) printf(format string, args ...any) { _, _ = fmt.Fprintf(j.stdout, format, args...) }

// notef writes a line that is not a result, after any results so far.
func (j *job) notef(format string, args ...any) {
	_, _ = fmt.Fprintf(afterResults{j}, format+"\n", args...)
}

// afterResults is standard error, kept in order with the buffered results.
type afterResults struct{ *job }

func (w afterResults) Write(message []byte) (int, error) {
	_ = w.stdout.Flush()
	return w.stderr.Write(message)
}
