package main

import (
	"runtime"
	"runtime/debug"
	"testing"
)

func TestASlurmTaskTakesItsOwnCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	t.Setenv("GOGC", "100")
	t.Setenv("SLURM_CPUS_PER_TASK", "1")
	for threads, want := range map[int]int{0: 1, 3: 3} {
		if limitResources(threads, 0); runtime.GOMAXPROCS(0) != want {
			t.Errorf("with --threads %d there are %d", threads, runtime.GOMAXPROCS(0))
		}
	}
}
