package effort_test

import (
	"math"
	"runtime"
	"testing"

	"github.com/oed/oed/internal/app/effort"
	"github.com/oed/oed/internal/input/model"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/prior"
)

func setupOf(t *testing.T, name string, cells int) effort.Setup {
	t.Helper()
	grid, err := prior.NewGrid(nil, []float64{1, 1}, []int{cells, cells})
	if err != nil {
		t.Fatal(err)
	}
	scenario := &spec.Scenario{Prior: spec.Prior{Kernel: "matern"}, Design: spec.Design{Starts: 16, Criterion: "A"}}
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

func TestTimesFollowThePace(t *testing.T) {
	if pace := effort.Measure(); !(pace.Kernels > 0 && pace.Plain > 0) || math.IsInf(pace.Kernels*pace.Plain, 0) {
		t.Errorf("this machine's pace is %v", pace)
	}
	pool, chosen := effort.Size{Items: 120, Measurements: 3200}, effort.Size{Items: 30, Measurements: 200}
	for _, name := range model.Traits().Names() {
		s := setupOf(t, name, 64)
		needs := func(pace effort.Pace) []effort.Need {
			s.Pace = pace
			return []effort.Need{s.Compare([]effort.Size{pool}), s.Search(pool, chosen), s.SearchReadings(pool, 500, 30, 8)}
		}
		slow, narrow := needs(effort.Pace{Kernels: 4, Plain: 4}), needs(effort.Pace{Kernels: 4, Plain: 1})
		for i, usual := range needs(effort.Pace{}) {
			if math.Abs(slow[i].Seconds/usual.Seconds-4) > 1e-9 || slow[i].Bytes != usual.Bytes || !(usual.Seconds < narrow[i].Seconds && narrow[i].Seconds < slow[i].Seconds) {
				t.Errorf("%s: %v, on a slow core %v, and with slow kernels %v", name, usual, slow[i], narrow[i])
			}
		}
	}
}

// The memory is that of comparing a layout of 300 samples, as /usr/bin/time measures it.
func TestMemoryOnPointsFollowsTheKindOfMatrix(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for name, c := range map[string]struct {
		dim, points int
		kernel      string
		bytes       float64
	}{
		"whole":                {2, 5000, "matern", 190e6},
		"hierarchical":         {2, 12_000, "matern", 190e6},
		"hierarchical, in 3-D": {3, 30_000, "exponential", 1500e6},
		"mesh":                 {2, 100_000, "matern", 460e6},
		"mesh, in 3-D":         {3, 60_000, "matern", 520e6},
	} {
		at, rng := make([]prior.Point, c.points), seed.Stream(1, "test", 0)
		for i := range at {
			for axis := range c.dim {
				at[i][axis] = 1000 * rng.Float64()
			}
		}
		s := setupOf(t, "point", 1)
		s.Scenario.Prior = spec.Prior{Kernel: c.kernel, Length: []float64{150}}
		var err error
		if s.Domain, err = prior.NewPoints(c.dim, at); err != nil {
			t.Fatal(err)
		}
		if got := s.Compare([]effort.Size{{Items: 300, Measurements: 300}}).Bytes; got < c.bytes/1.6 || got > 1.6*c.bytes {
			t.Errorf("%s: %g bytes, want about %g", name, got, c.bytes)
		}
	}
}

func TestASmallSearchCountsItsPicturesAndGarbage(t *testing.T) {
	const measured = 130e6
	need := setupOf(t, "ray", 64).Search(effort.Size{Items: 60, Measurements: 800}, effort.Size{Items: 16, Measurements: 60})
	if need.Bytes < measured/1.6 {
		t.Errorf("%g bytes, want about %g", need.Bytes, measured)
	}
}
