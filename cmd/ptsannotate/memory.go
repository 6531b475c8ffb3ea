package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/spf13/pflag"

	"github.com/ptsannotate/ptsannotate/internal/support/memory"
)

const memoryFlagName = "max-memory"

// prepareHeap is called before a program is read, so that quicker commands do not pay for it.
var prepareHeap = sync.OnceFunc(useHugePages)

func addMemoryFlag(flags *pflag.FlagSet) {
	flags.Var(new(memory.Size), memoryFlagName, "stay within `SIZE`, such as 2G (default 90% of what is free)")
}

// withinMemory runs a command under --max-memory, if it has that flag. One that
// passes the limit and is slow to notice is cut short, though never while it writes a file.
func (j *job) withinMemory(ctx context.Context, action func(context.Context) error) error {
	flag := j.cmd.Flags().Lookup(memoryFlagName)
	if flag == nil {
		return action(ctx)
	}
	limit := memory.DefaultLimit()
	if given, ok := flag.Value.(*memory.Size); ok && *given > 0 {
		limit = *given
	}
	ctx, watch := memory.Start(ctx, limit)
	defer watch.Stop()
	ended := make(chan struct{})
	defer close(ended)
	defer context.AfterFunc(ctx, func() {
		select {
		case <-ended:
		case <-time.After(cleanupTime):
			if err := exceeded(ctx); err != nil {
				j.cutShort(func() int { return exitStatus(os.Stderr, err) })
			}
		}
	})()
	err := action(ctx)
	if watch.WasShort() || ctx.Err() != nil {
		j.recording = nil // another run may have more
	}
	if past := exceeded(ctx); past != nil {
		return past
	}
	if watch.WasShort() && succeeded(err) {
		j.notef("ptsannotate: note: memory ran short of its limit of %s, which cost time and may have cost precision; --%s sets it", limit, memoryFlagName)
	}
	return err
}

// exceeded returns the error for a context that the limit on memory has ended, or nil.
func exceeded(ctx context.Context) error {
	if past := (*memory.ExceededError)(nil); errors.As(context.Cause(ctx), &past) {
		return fmt.Errorf("%w; allow more with --%s, or name fewer files", past, memoryFlagName)
	}
	return nil
}
