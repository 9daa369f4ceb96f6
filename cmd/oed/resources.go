package main

import (
	"cmp"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"

	"github.com/oed/oed/internal/sys/memory"
)

const (
	// mostThreads keeps a mistyped count from exhausting the system's threads.
	mostThreads = 1024
	// garbagePercent is how far the heap may outgrow its live part. Go's default
	// of 100 doubles the peak, while a heap of numbers costs little to collect.
	garbagePercent = 15
	mostBallast    = 256 << 20
)

// ballast counts as live heap, so that a small run is not collected again and
// again. Nothing touches it, so it takes address space and no memory.
var ballast []byte

// limitResources applies --threads and --max-memory; zero takes what the machine
// or the Slurm job has.
func limitResources(threads int, maxMemory int64) {
	if threads = cmp.Or(threads, grantedCores()); threads > 0 {
		runtime.GOMAXPROCS(min(threads, mostThreads))
	}
	memory.Set(maxMemory)
	if os.Getenv("GOGC") == "" && ballast == nil {
		// The ballast counts towards the limit too, so it stays a small part of it.
		ballast = make([]byte, int(min(mostBallast, memory.Total()/64)))
		debug.SetGCPercent(garbagePercent)
	}
}

// grantedCores returns the cores of a Slurm task, or 0.
func grantedCores() int {
	granted, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK"))
	return max(0, min(granted, runtime.NumCPU()))
}
