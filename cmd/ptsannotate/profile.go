package main

import (
	"fmt"
	"os"
	"runtime"
	"runtime/pprof"
	"sync"
)

// startProfiles records CPU and heap profiles in the files that
// PTSANNOTATE_CPUPROFILE and PTSANNOTATE_MEMPROFILE name, until stop is called.
func startProfiles() (stop func(), err error) {
	cpu, err := createProfile("PTSANNOTATE_CPUPROFILE")
	if err != nil {
		return nil, err
	}
	heap, err := createProfile("PTSANNOTATE_MEMPROFILE")
	if err != nil {
		return nil, err
	}
	if heap == nil {
		runtime.MemProfileRate = 0 // each sample unwinds a stack, and ours are deep
	}
	if cpu != nil {
		if err := pprof.StartCPUProfile(cpu); err != nil {
			return nil, err
		}
	}
	return sync.OnceFunc(func() {
		if cpu != nil {
			pprof.StopCPUProfile()
			_ = cpu.Close()
		}
		if heap != nil {
			runtime.GC() // the profile is as of the last collection
			_ = pprof.WriteHeapProfile(heap)
			_ = heap.Close()
		}
	}), nil
}

// createProfile returns nil if the environment variable is not set.
func createProfile(variable string) (*os.File, error) {
	path := os.Getenv(variable)
	if path == "" {
		return nil, nil
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", variable, err)
	}
	return file, nil
}
