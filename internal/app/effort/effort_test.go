package effort_test

import (
	"testing"

	"github.com/oed/oed/internal/app/effort"
	"github.com/oed/oed/internal/input/model"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/prior"
)

func setupOf(t *testing.T, name string, cells int) effort.Setup {
	t.Helper()
	grid, err := prior.NewGrid(nil, []float64{1, 1}, []int{cells, cells})
	if err != nil {
		t.Fatal(err)
	}
	scenario := &spec.Scenario{Prior: spec.Prior{Kernel: "matern"}, Design: spec.Design{Starts: 16}}
	m, _ := model.Find(name)
	return m.Effort(model.Setting{Scenario: scenario, Domain: grid})
}

func TestMoreWorkNeedsMore(t *testing.T) {
	pool, chosen := effort.Size{Items: 120, Measurements: 3200}, effort.Size{Items: 30, Measurements: 200}
	for _, name := range model.Traits().Names() {
		small, fine, sampled := setupOf(t, name, 64), setupOf(t, name, 256), setupOf(t, name, 64)
		sampled.Jacobians = 8
		for what, needs := range map[string][2]effort.Need{
			"cells":        {small.Compare([]effort.Size{pool}), fine.Compare([]effort.Size{pool})},
			"measurements": {small.Compare([]effort.Size{chosen}), small.Compare([]effort.Size{pool})},
			"searching":    {small.Compare([]effort.Size{pool}), small.Search(pool, chosen)},
			"samples":      {small.Search(pool, chosen), sampled.Search(pool, chosen)},
		} {
			if less, more := needs[0], needs[1]; !(0 < less.Seconds && less.Seconds < more.Seconds && less.Bytes < more.Bytes) {
				t.Errorf("%s, more %s: from %v to %v", name, what, less, more)
			}
		}
	}
}

func TestALargePoolIsNotHeldWhole(t *testing.T) {
	const rays = 40_000.0
	if need := setupOf(t, "ray", 128).Search(effort.Size{Items: 400, Measurements: rays}, effort.Size{Items: 30, Measurements: 200}); need.Bytes > 8*rays*rays/4 {
		t.Errorf("%g bytes", need.Bytes)
	}
}
