package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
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

// Sizes of programs, in expressions.
const (
	largeProgram = 100_000
	hugeProgram  = 300_000 // from here memory matters more than the collector's time
)

// A large program's heap may grow to this before it is collected again. It would come near that anyway.
const (
	heapPerExpr = 2800
	longestWait = 640 << 20
)

// paceCollector suits the collector to a program that has just been read.
func paceCollector(program *syntax.Program) {
	if os.Getenv("GOGC") != "" || program.ExprCount < largeProgram {
		return
	}
	usual := 100
	if program.ExprCount > hugeProgram {
		usual = 60
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	goal := min(uint64(program.ExprCount)*heapPerExpr, longestWait)
	debug.SetGCPercent(max(int(100*goal/max(live[0].Value.Uint64(), headroom))-100, usual))
	// The block is garbage at once, so this runs after the next collection.
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
