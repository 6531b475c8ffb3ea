//go:build unix

// Command engines measures one engine on one program, and prints a row of the
// table in docs/engines.md. Run it once for each, so that peak memory is the engine's own:
//
//	go run ./bench/engines andersen path/to/compile_commands.json
//
// The engine "queries" times single cfl questions instead, with the filter and without.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"runtime/pprof"
	"slices"
	"syscall"
	"time"

	"github.com/ptsannotate/ptsannotate/internal/engine/afg"
	"github.com/ptsannotate/ptsannotate/internal/engine/andersen"
	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/engine/cfl"
	"github.com/ptsannotate/ptsannotate/internal/engine/icon"
	"github.com/ptsannotate/ptsannotate/internal/engine/inclusion"
	"github.com/ptsannotate/ptsannotate/internal/engine/modular"
	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

func main() {
	profile := flag.String("cpuprofile", "", "write a profile of the engine to `FILE`")
	cache := flag.String("cache", "", "keep parsed files in `DIR`, to shorten loading")
	samples := flag.Int("queries", 21, "ask `N` questions")
	flag.Parse()
	if flag.NArg() != 2 {
		log.Fatal("usage: engines [flags] ENGINE|queries DATABASE")
	}
	ctx := context.Background()
	source := must(syntax.Load(ctx, syntax.Config{Database: flag.Arg(1), Cache: *cache}))
	runtime.GC()
	loaded := cpuTime()
	if *profile != "" {
		must(0, pprof.StartCPUProfile(must(os.Create(*profile))))
		defer pprof.StopCPUProfile()
	}
	program := must(assign.Extract(ctx, objects.New(source), assign.Options{}))
	if flag.Arg(0) == "queries" {
		queries(ctx, program, cpuTime()-loaded, *samples)
		return
	}
	solved := must(solve(ctx, treewalk.Engine(flag.Arg(0)), program))
	size, unknown := precision(solved, program.Names)
	fmt.Printf("%-15s load %5.2f s  engine %6.2f s  peak %5d MB  mean set %7.1f  unknown %4.1f%%\n",
		flag.Arg(0), loaded.Seconds(), (cpuTime() - loaded).Seconds(), usage(syscall.RUSAGE_SELF).Maxrss>>10, size, unknown)
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func usage(who int) syscall.Rusage {
	var u syscall.Rusage
	must(0, syscall.Getrusage(who, &u))
	return u
}

// cpuTime includes that of the preprocessor.
func cpuTime() (total time.Duration) {
	for _, u := range []syscall.Rusage{usage(syscall.RUSAGE_SELF), usage(syscall.RUSAGE_CHILDREN)} {
		total += time.Duration(u.Utime.Nano() + u.Stime.Nano())
	}
	return total
}

func solve(ctx context.Context, engine treewalk.Engine, program *assign.Program) (solution.Solution, error) {
	switch engine {
	case treewalk.Andersen:
		return andersen.Solve(ctx, program, "")
	case treewalk.Modular:
		return modular.Solve(ctx, program)
	case treewalk.AFG:
		return afg.Solve(ctx, program, afg.FlowAware)
	case treewalk.AFGInsensitive:
		return afg.Solve(ctx, program, afg.FlowInsensitive)
	case treewalk.ICON:
		return icon.Solve(ctx, program)
	case treewalk.CFL:
		return cfl.Solve(ctx, program, cfl.Options{}), nil
	default:
		return nil, fmt.Errorf("there is no flow-insensitive engine %q", engine)
	}
}

// dereferenced lists the pointers that reached functions go through, other than declared arrays.
func dereferenced(s solution.Solution, source *syntax.Program) (pointers []*syntax.Expr) {
	for _, f := range source.Functions {
		if f.Body == nil || !f.Span.InProject() || !s.Reached(f) {
			continue
		}
		syntax.Visitor{Expr: func(e *syntax.Expr) bool {
			if (e.Kind == syntax.Deref || e.Kind == syntax.Arrow || e.Kind == syntax.Index) && e.X.Kind != syntax.Decay {
				pointers = append(pointers, e.X)
			}
			return true
		}}.WalkStmt(f.Body)
	}
	return pointers
}

// precision returns the mean number of objects that a dereferenced pointer may
// point into, and the percentage of those pointers that may be unknown.
func precision(s solution.Solution, names *objects.Names) (size, unknown float64) {
	pointers, uses := dereferenced(s, names.Program), map[solution.Set]float64{}
	for _, e := range pointers {
		uses[s.PointsTo(e)]++
	}
	lastSeen := make([]solution.Set, names.Space.Len())
	for set, count := range uses {
		for _, l := range s.Locations(set) {
			if o := names.Space.Object(l); l.IsMemory() && lastSeen[o] != set+1 {
				lastSeen[o] = set + 1
				size += count
			} else if l == signatures.UnknownLocation {
				unknown += count
			}
		}
	}
	return size / float64(len(pointers)), 100 * unknown / float64(len(pointers))
}

// queries asks about evenly spaced dereferences, each with nothing remembered from the last.
func queries(ctx context.Context, program *assign.Program, extraction time.Duration, samples int) {
	pointers := dereferenced(must(inclusion.SolveReached(ctx, program, false)), program.Names.Program)
	for _, noFilter := range []bool{false, true} {
		start := cpuTime()
		s := cfl.Solve(ctx, program, cfl.Options{NoFilter: noFilter})
		setup := extraction + cpuTime() - start
		var times []time.Duration
		var total time.Duration
		within := 0
		for i := range samples {
			s.Forget()
			start := cpuTime()
			s.PointsTo(pointers[i*len(pointers)/samples])
			within += s.Searched
			times = append(times, cpuTime()-start)
			total += times[i]
		}
		slices.Sort(times)
		fmt.Printf("filter %-5v  setup %5.2f s  median %7.2f ms  mean %7.2f ms  within budget %d of %d\n", !noFilter,
			setup.Seconds(), 1000*times[len(times)/2].Seconds(), 1000*total.Seconds()/float64(samples), within, samples)
	}
}
