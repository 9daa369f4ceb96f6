package main

import (
	"runtime"
	"testing"
)

func TestASlurmTaskTakesItsOwnCores(t *testing.T) {
	for given, want := range map[string]int{"": 0, "1": 1, "-3": 0, "many": 0, "99999": runtime.NumCPU()} {
		t.Setenv("SLURM_CPUS_PER_TASK", given)
		if got := grantedCores(); got != want {
			t.Errorf("%q gives %d cores, not %d", given, got, want)
		}
	}
}
