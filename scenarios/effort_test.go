package scenarios

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/app/effort"
)

func TestDrillingIsPaidOnceAndOnlyForNewHoles(t *testing.T) {
	planned, drilled := &design.Borehole{SetupCost: 7}, &design.Borehole{SetupCost: 100}
	items := []design.Item{{Borehole: planned}, {Borehole: drilled}, {Cost: 3}, {Borehole: planned}, {Borehole: drilled, Fixed: true}}
	if got := drillingCost(items); got != 7 {
		t.Errorf("drilling costs %g, want 7", got)
	}
}

func TestResistivityInThreeDimensionsIsPredictedToAFactorOfTwo(t *testing.T) {
	const measured = 2.2 // seconds, on two cores of the pace below
	path := filepath.Join(t.TempDir(), "s.yaml")
	if err := os.WriteFile(path, []byte(`
domain: {origin: [-2, -2, 0], size: [18, 14, 8], cells: [18, 14, 8], vertical: depth}
prior: {kernel: exponential, variance: 0.3, length: [5, 5, 2], mean: 4.1}
physics: {model: ert}
noise: {relative: 0.03, std: 0.002}
electrodes: [{grid: {from: [0, 0, 0], to: [14, 10, 0], count: [8, 6, 1]}}]
quadrupoles: {max_k: 1000}
layouts: {planned: {array: dipole-dipole}}
`), 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := Load(path, Options{})
	if err != nil {
		t.Fatal(err)
	}
	pool, err := s.layoutPool("planned")
	if err != nil {
		t.Fatal(err)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	setup := s.model.Effort(s.setting())
	setup.Pace = effort.Pace{Kernels: 1.3, Plain: 1.45}
	if got := setup.Compare([]effort.Size{sizeOf(pool)}).Seconds; got < measured/2 || got > 2*measured {
		t.Errorf("%g seconds, want about %g", got, measured)
	}
}
