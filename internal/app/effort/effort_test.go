package effort

import (
	"testing"

	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/prior"
)

func setupOf(t *testing.T, model string, cells int) Setup {
	t.Helper()
	grid, err := prior.NewGrid(nil, []float64{1, 1}, []int{cells, cells})
	if err != nil {
		t.Fatal(err)
	}
	scenario := &spec.Scenario{Prior: spec.Prior{Kernel: "matern"}, Physics: spec.Physics{Model: model}, Design: spec.Design{Starts: 16}}
	return Setup{Domain: grid, Scenario: scenario, Jacobians: 1}
}

func TestMoreWorkNeedsMore(t *testing.T) {
	pool, chosen := Size{120, 3200}, Size{30, 200}
	for _, model := range []string{spec.Ray, spec.Darcy, spec.Point, spec.Matrix} {
		small, fine, sampled := setupOf(t, model, 64), setupOf(t, model, 256), setupOf(t, model, 64)
		sampled.Jacobians = 8
		for what, needs := range map[string][2]Need{
			"cells":        {small.Compare([]Size{pool}), fine.Compare([]Size{pool})},
			"measurements": {small.Compare([]Size{chosen}), small.Compare([]Size{pool})},
			"searching":    {small.Compare([]Size{pool}), small.Search(pool, chosen)},
			"samples":      {small.Search(pool, chosen), sampled.Search(pool, chosen)},
		} {
			if less, more := needs[0], needs[1]; !(0 < less.Seconds && less.Seconds < more.Seconds && less.Bytes < more.Bytes) {
				t.Errorf("%s, more %s: from %v to %v", model, what, less, more)
			}
		}
	}
}

func TestALargePoolIsNotHeldWhole(t *testing.T) {
	const rays = 40_000.0
	if need := setupOf(t, spec.Ray, 128).Search(Size{400, rays}, Size{30, 200}); need.Bytes > 8*rays*rays/4 {
		t.Errorf("%g bytes", need.Bytes)
	}
}
