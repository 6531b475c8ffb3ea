package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"

	"github.com/ptsannotate/ptsannotate/syntax"
)

// headroom is how far the heap may grow before the first collection.
const headroom = 24 << 20

// collectLessOften spares a small program most of its garbage collections,
// until the result is called. The collector paces itself by the live heap, and
// a block that is never touched counts as live without taking real memory.
func collectLessOften() (release func()) {
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	ballast := make([]byte, headroom)
	return func() { runtime.KeepAlive(ballast) }
}

// prepareHeap is called before a program is read, so that quicker commands do not pay for it.
var prepareHeap = sync.OnceFunc(useHugePages)

// hugeProgram is the number of expressions from which memory matters more than the collector's time.
const hugeProgram = 300_000

// collectMoreOften lowers the peak memory of a huge program.
func collectMoreOften(program *syntax.Program) {
	if os.Getenv("GOGC") == "" && program.ExprCount > hugeProgram {
		debug.SetGCPercent(60)
	}
}
