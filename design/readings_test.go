package design

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/num/ert"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// readingsOn returns the problem of all readings on some electrodes, of which the first few are taken.
func readingsOn(electrodes, channels, remote, taken int) Problem {
	ctx := context.Background()
	grid := must(prior.NewGrid([]float64{-1, 0}, []float64{float64(electrodes + 1), 3}, []int{electrodes + 1, 3}))
	m := &Meter{Channels: channels}
	for e := range electrodes {
		m.Electrodes = append(m.Electrodes, prior.Point{float64(e)})
	}
	earth := must(ert.New(ert.Setting{Grid: grid, Electrodes: m.Electrodes}))
	spread := must(earth.Spread(ctx))
	readings := must(spread.Candidates(ctx, quadrupole.Limits{MaxK: 150, Remote: remote}))
	values, jacobian, err := must(earth.PairModel(readings)).Linearize(ctx, make([]float64, grid.Len()))
	p := Problem{Engine: posterior.Options{Exact: true}, Pool: Pool{Meter: m, Jacobians: []prior.Operator{must(jacobian, err)}}}
	p.Pool.NoiseStd = must(physics.Noise{Std: 1e-4, Relative: 0.03}.StdOf(values))
	p.Prior.Covariance = must(prior.Stationary(ctx, grid, prior.Kernel{Family: prior.Exponential, Variance: 0.5, Length: []float64{3, 1}}))
	p.Prior.Drift, p.Goal.Weights = must(prior.Drift(grid, prior.Constant)), make([]float64, grid.Len())
	for i := range p.Goal.Weights {
		if at := grid.At(i); at[0] > 1 && at[0] < 4 && at[1] < 2 {
			p.Goal.Weights[i] = 1
		}
	}
	for i, r := range readings {
		m.Readings, p.Pool.Needs = append(m.Readings, Reading(r)), append(p.Pool.Needs, [2]int{i, i})
		p.Pool.Items = append(p.Pool.Items, Item{Name: r.String(), Kind: Experiment, Fixed: i < taken})
	}
	m.Arrays = []Array{{Name: "wenner", Variants: [][]Reading{nil}}}
	for _, r := range spread.Array(quadrupole.Wenner, quadrupole.Extent{}) {
		m.Arrays[0].Variants[0] = append(m.Arrays[0].Variants[0], Reading(r))
	}
	return p
}

func injections(n int) Constraints { return Constraints{Count: map[Kind]int{Experiment: n}} }

func TestReadingsReachTheEnumeratedOptimum(t *testing.T) {
	for _, c := range criteria.All[posterior.Criterion]() {
		p := readingsOn(6, 1, 0, int(c)%2*2)
		res := must(must(NewPlanner(p)).Search(t.Context(), injections(3), Options{Criterion: c}))
		p.Pool.Meter = nil // which leaves it to the search that tries every design
		want := must(must(NewPlanner(p)).Search(t.Context(), injections(3), Options{Criterion: c})).Best.Score.Criteria.Of(c)
		if got := res.Best.Score.Criteria.Of(c); got > want+1e-6*scale(c, want) || res.Bound == nil || *res.Bound > want {
			t.Errorf("%v is %g with the bound %v, and the optimum %g", c, got, res.Bound, want)
		}
	}
}

func TestInjectionsAreChainsOfDistinctCandidates(t *testing.T) {
	for number := range 6 {
		channels, taken, count := 1+number%3*2, number%2*5, 4+number
		p := readingsOn(9, channels, number/2, taken)
		res := must(must(NewPlanner(p)).Search(t.Context(), injections(count), Options{Criterion: posterior.Criterion(number % 3), Starts: 2}))
		items, readings := res.Best.Items[taken:], quadrupoles(res.Best.Readings)
		if len(slices.Compact(slices.Sorted(slices.Values(res.Best.Items)))) != taken+len(readings) {
			t.Fatalf("case %d: the items %v repeat, or are not those of the readings %v", number, res.Best.Items, readings)
		}
		made, length := 0, 0
		for i, r := range readings {
			if r.Canonical() != quadrupole.Reading(p.Pool.Meter.Readings[items[i]]).Canonical() {
				t.Errorf("case %d: the reading %v is not that of its item", number, r)
			}
			if length++; i == 0 || length > channels || r.A != readings[i-1].A || r.B != readings[i-1].B || r.M != readings[i-1].N {
				made, length = made+1, 1
			}
		}
		if made != count || len(readings) < count*(channels+1)/2 {
			t.Errorf("case %d: %d injections of %d readings, want %d on %d channels", number, made, len(readings), count, channels)
		}
		var built []int
		for _, step := range res.Curve[1:] {
			built = append(built, step.Added...)
			if want := must(p.Score(t.Context(), built)).Criteria.Of(res.Criterion); math.Abs(step.Value-want) > 1e-4*scale(res.Criterion, want) {
				t.Errorf("case %d: the curve has %g at %d injections, and the engine %g", number, step.Value, step.Count, want)
			}
		}
		if best := res.Best.Score.Criteria.Of(res.Criterion); !(*res.Bound < best && best < res.Even.Criteria.Of(res.Criterion) && best < res.Random.Criteria.Of(res.Criterion)) {
			t.Errorf("case %d: the design has %g, the bound %g, and the baselines %v and %v", number, best, *res.Bound, res.Even.Criteria, res.Random.Criteria)
		}
	}
}

func TestAShortArrayIsRepeatedToEqualTheEffort(t *testing.T) {
	p := readingsOn(7, 1, 0, 0) // with five Wenner readings
	res := must(must(NewPlanner(p)).Search(t.Context(), injections(10), Options{Greedy: true}))
	floats.Scale(1/math.Sqrt2, p.Pool.NoiseStd)
	wenner := res.Arrays[0]
	if want := must(p.Score(t.Context(), wenner.Items)).Criteria.A; len(wenner.Items) != 5 || len(wenner.Measurements) != 10 || math.Abs(wenner.Criteria.A/want-1) > 1e-9 {
		t.Errorf("%d readings, %d distinct, leave %g; want 10, 5 and %g", len(wenner.Measurements), len(wenner.Items), wenner.Criteria.A, want)
	}
}

func TestLeaningLowersAGreatestVariance(t *testing.T) {
	planner := must(NewPlanner(readingsOn(8, 2, 0, 0)))
	forMean := must(planner.Search(t.Context(), injections(4), Options{Starts: 1})).Best.Score.Criteria
	for _, c := range []posterior.Criterion{posterior.E, posterior.G} {
		if got := must(planner.Search(t.Context(), injections(4), Options{Criterion: c})).Best.Score.Criteria.Of(c); got > 0.97*forMean.Of(c) {
			t.Errorf("%v is %g, and %g in the design for A", c, got, forMean.Of(c))
		}
	}
}

func TestBriefsCountInjections(t *testing.T) {
	p := readingsOn(8, 3, 0, 0)
	planner := must(NewPlanner(p))
	four := must(planner.Search(t.Context(), injections(4), Options{Starts: 1}))
	wanted := &Accuracy{Std: 1.001 * math.Sqrt(four.Best.Score.MeanVariance)}
	if res := must(planner.Meet(t.Context(), Brief{Until: wanted}, Constraints{}, Options{Starts: 1})); len(res.Best.injections) != 4 || res.Arrays == nil {
		t.Errorf("the accuracy of 4 injections takes %d, against the arrays %v", len(res.Best.injections), res.Arrays)
	}
	noisy := p
	noisy.Pool.NoiseStd = slices.Repeat([]float64{0.02}, len(p.Pool.Needs))
	forNoisy := must(must(NewPlanner(noisy)).Search(t.Context(), injections(4), Options{Starts: 1}))
	alone := min(must(noisy.Score(t.Context(), four.Best.Items)).Criteria.A/forNoisy.Best.Score.Criteria.A,
		must(p.Score(t.Context(), forNoisy.Best.Items)).Criteria.A/four.Best.Score.Criteria.A) - 1
	res := must(planner.Meet(t.Context(), Brief{Across: []Problem{p, noisy}}, injections(4), Options{Starts: 1}))
	if worst := max(res.Losses[0].Loss, res.Losses[1].Loss); len(res.Best.injections) != 4 || worst >= alone {
		t.Errorf("%d injections lose %g at worst, and a design for one setting %g", len(res.Best.injections), worst, alone)
	}
}
