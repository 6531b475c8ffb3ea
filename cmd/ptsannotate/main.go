// Command ptsannotate tells a C programmer what every pointer points to.
//
// Run "ptsannotate help" for its commands; docs/commands.md is the reference.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/ptsannotate/ptsannotate/internal/support/memory"
	"runtime/debug"
	"syscall"
)

// The exit statuses.
const (
	exitDone     = 0
	exitFindings = 1
	exitFailed   = 2
	exitSignal   = 128 // plus the signal's number, as a shell reports it
)

// errFindings ends a command that did its job and found something. It is not printed.
var errFindings = errors.New("findings were reported")

func main() {
	memory.CollectFrom(0)
	j := newJob(os.Stdin, os.Stdout, os.Stderr)
	ctx, signalStatus := j.cancelOnSignal(context.Background())
	status := j.execute(ctx, newRootCommand(j), os.Args[1:])
	if ctx.Err() != nil {
		status = signalStatus()
	}
	os.Exit(status)
}

// exitStatus explains err, if it needs explaining, and returns the status for it.
func exitStatus(stderr io.Writer, err error) int {
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, errFindings):
		return exitFindings
	case errors.Is(err, syscall.EPIPE), errors.Is(err, context.Canceled):
		return exitFailed // the user has stopped listening
	}
	_, _ = fmt.Fprintf(stderr, "ptsannotate: %v\n", err)
	return exitFailed
}

// panicAsError, when deferred, turns a panic into *err.
func panicAsError(err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	detail := "Set PTSANNOTATE_DEBUG=1 for a stack trace to report it with."
	if os.Getenv("PTSANNOTATE_DEBUG") != "" {
		detail = "\n" + string(debug.Stack())
	}
	*err = fmt.Errorf("internal error: %v\nThis is a bug in ptsannotate. %s", cause, detail)
}
