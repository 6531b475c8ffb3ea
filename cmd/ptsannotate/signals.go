package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// cleanupTime is how long a cancelled command gets to stop its child processes
// and remove its temporary files.
const cleanupTime = 500 * time.Millisecond

// cancelOnSignal returns a context that Ctrl-C cancels, and a function that
// gives the exit status once it has. A command that is slow to notice is cut
// short, though never while it writes a file.
func (j *job) cancelOnSignal(parent context.Context) (ctx context.Context, status func() int) {
	ctx, cancel := context.WithCancel(parent)
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
		}
	}
	var received syscall.Signal
	status = func() int { return exitSignal + int(received) }
	go func() {
		received, _ = (<-signals).(syscall.Signal)
		cancel()
		time.Sleep(cleanupTime)
		signal.Stop(signals) // if the write is stuck, as on a pipe, another signal ends it
		j.cutShort(status)
	}()
	return ctx, status
}

// cutShort ends the process once no file is being written.
func (j *job) cutShort(status func() int) {
	j.writing.Lock()
	j.stderr.clear()
	if stop := j.stopProfiles.Load(); stop != nil {
		(*stop)()
	}
	os.Exit(status())
}

// uninterrupted runs a short write to its end even if a signal comes meanwhile.
func (j *job) uninterrupted(write func() error) error {
	j.writing.Lock()
	defer j.writing.Unlock()
	if err := j.cmd.Context().Err(); err != nil {
		return err
	}
	return write()
}
