//go:build linux

package main

import (
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"

	"github.com/oed/oed/internal/sys/testfile"
)

// These take too long for make test, and so are named to run with the reference cases.

const manyLinearizations = `
domain: {size: [200, 160], cells: [25, 20]}
prior: {kernel: exponential, variance: 1, length: 40, mean: -7}
physics: {model: darcy, rate: 2e-3, linearize: {samples: 10}}
noise: {std: 0.005}
sources: [{grid: {from: [46, 38], to: [154, 122], count: [6, 5]}}]
receivers: [{grid: {from: [31, 31], to: [171, 131], count: [10, 10]}}]
design: {sources: 2, receivers: 3, optimizer: greedy}
`

const manyRays = `
domain: {size: [60, 100], cells: [128, 128]}
prior: {kernel: matern, nu: 1.5, variance: 4e-9, length: [30, 10], mean: 5e-4}
physics: {model: ray}
noise: {std: 1e-4}
sources: [{line: {from: [0, 1], to: [0, 99], count: 40}}]
receivers: [{line: {from: [60, 1], to: [60, 99], count: 80}}]
design: {sources: 10, receivers: 20, optimizer: greedy}
`

const largePlan = `
domain: {size: [1000, 800], cells: [250, 200]}
prior: {kernel: exponential, variance: 0.6, length: 80}
physics: {model: point}
noise: {std: 0.2}
receivers: [{grid: {from: [1, 1], to: [999, 799], count: [500, 400]}}]
design: {receivers: 200, starts: 10000}
`

func TestReferenceCasesKeepToTheirMemory(t *testing.T) {
	for _, c := range []struct {
		scenario string
		limit    int64
		status   int
	}{{manyLinearizations, 400e6, exitDone}, {manyRays, 160e6, exitDone}, {largePlan, 130e6, exitBadInput}} {
		cmd := exec.CommandContext(t.Context(), "oed", "design", testfile.Write(t, "s.yaml", c.scenario),
			"--out", t.TempDir(), "--max-memory", strconv.FormatInt(c.limit, 10))
		said, _ := cmd.CombinedOutput()
		peak := int64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) << 10 //nolint:unconvert // of 32 bits on some processors
		if cmd.ProcessState.ExitCode() != c.status || peak > c.limit {
			t.Errorf("under a limit of %d the peak was %d, and the status %d:\n%s", c.limit, peak, cmd.ProcessState.ExitCode(), said)
		}
	}
}

func TestReferenceCasesStopWithADesign(t *testing.T) {
	out := t.TempDir()
	const anyStage = ""
	cmd := exec.CommandContext(t.Context(), "oed-signalled", "TERM", anyStage, "design", testfile.Write(t, "s.yaml", largePlan), "--out", out)
	if said, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != exitInterrupted {
		t.Fatalf("%v\n%s", cmd.ProcessState, said)
	}
	if sites := column(t, filepath.Join(out, "layout.csv"), "x"); len(sites) != 200 {
		t.Errorf("the layout has %d sites", len(sites))
	}
}
