package design

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/packing"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// manySamples has 1,444 candidates between the centres of 400 cells, of three prices, and two fixed sites.
func manySamples() Problem {
	ctx, sites := context.Background(), append(lattice(0.1, 9.8, 38), prior.Point{2, 2}, prior.Point{11, 5})
	grid := must(prior.NewGrid(nil, []float64{10, 10}, []int{20, 20}))
	domain, kernel := grid.With(sites), prior.Kernel{Family: prior.Exponential, Variance: 1, Nugget: 0.05, Length: []float64{4, 2}, Angle: 30}
	p := Problem{Prior: prior.Prior{Covariance: must(prior.Stationary(ctx, domain, kernel)), Drift: must(prior.Drift(domain, prior.Linear))}, Domain: grid}
	p.Goal.Weights = append(slices.Repeat([]float64{1}, grid.Len()), make([]float64, domain.Len()-grid.Len())...)
	for i, at := range sites {
		p.Pool.Items = append(p.Pool.Items, Item{Kind: Receiver, At: at, Cost: 1 + math.Floor(at[0]/4), Fixed: i >= len(sites)-2})
		p.Pool.Needs = append(p.Pool.Needs, [2]int{i, i})
	}
	_, jacobian, err := must(physics.Samples(domain, sites)).Linearize(ctx, make([]float64, domain.Len()))
	p.Pool.Jacobians, p.Pool.NoiseStd = []prior.Operator{must(jacobian, err)}, slices.Repeat([]float64{0.2}, len(sites))
	return p
}

// checkSamples holds a design to its constraints.
func checkSamples(t *testing.T, p Problem, c Constraints, d Design) {
	t.Helper()
	picks := d.Items[2:]
	if c.Budget == 0 && len(picks) != c.Count[Receiver] || c.Budget > 0 && (d.Cost > c.Budget || d.Cost <= c.Budget-3) {
		t.Errorf("%d samples cost %g under %+v", len(picks), d.Cost, c)
	}
	for k, i := range picks {
		at := p.Pool.Items[i].At
		near := func(j int) bool { return i == j || !packing.Apart(at, p.Pool.Items[j].At, c.MinSpacing) }
		if c.Exclude != nil && c.Exclude(at) || slices.ContainsFunc(d.Items[:2+k], near) {
			t.Errorf("the sample at %v breaks a rule", at)
		}
	}
}

func TestManySamplesArePlannedWithinTheRulesAndExplainedExactly(t *testing.T) {
	p, lake := manySamples(), func(at prior.Point) bool { return math.Hypot(at[0]-5, at[1]-6) < 4.5 }
	planner := must(NewPlanner(p))
	for _, trial := range []struct {
		c Constraints
		o Options
	}{
		{Constraints{Count: map[Kind]int{Receiver: 44}, MinSpacing: 0.4, Exclude: lake}, Options{}},
		{Constraints{Budget: 90, MinSpacing: 0.3, Exclude: lake}, Options{Criterion: posterior.D, Starts: 2}},
		{Constraints{Count: map[Kind]int{Receiver: 6}, Exclude: lake}, Options{Criterion: posterior.C, Greedy: true}},
	} {
		res, by := must(planner.Search(t.Context(), trial.c, trial.o)), trial.o.Criterion
		checkSamples(t, p, trial.c, res.Best)
		value, picks := res.Best.Score.Criteria.Of(by), res.Best.Items[2:]
		if !(value < res.Random.Criteria.Of(by) && res.All.Criteria.Of(by) < value) || !trial.o.Greedy && value > res.Even.Criteria.Of(by) {
			t.Errorf("%v is %g, beside %v even, %v random and %v for all", by, value, res.Even.Criteria, res.Random.Criteria, res.All.Criteria)
		}
		if len(res.Substitutes) != len(picks) || len(res.Curve) <= len(picks)+1 {
			t.Fatalf("%d samples have %d substitutes and a curve of %d steps", len(picks), len(res.Substitutes), len(res.Curve))
		}
		if got, want := res.Curve[4].Value, scoreOf(t, p, picks[:4]...).Of(by); !near(got, want, 1e-6) {
			t.Errorf("%v of the first four is %g on the curve, not %g", by, got, want)
		}
		sub := res.Substitutes[0]
		if want := scoreOf(t, p, append(slices.Clone(picks[1:]), sub.By)...).Of(by); !near(value+sub.Loss, want, 1e-6) {
			t.Errorf("%v with a substitute is %g, not %g", by, value+sub.Loss, want)
		}
	}
}

func TestAnInterruptedPlanIsKept(t *testing.T) {
	p, c := manySamples(), Constraints{Count: map[Kind]int{Receiver: 44}, MinSpacing: 1}
	for _, greedy := range []bool{false, true} {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		res, err := must(NewPlanner(p)).Search(progress.With(ctx, func(string, int, int) { cancel() }), c, Options{Greedy: greedy})
		if !errors.Is(err, context.Canceled) || res == nil || !res.Interrupted {
			t.Fatalf("the search gave %v and %v", res, err)
		}
		checkSamples(t, p, c, res.Best)
		if want := scoreOf(t, p, res.Best.Items...).A; !near(res.Best.Score.Criteria.A, want, 1e-9) {
			t.Errorf("A is %g, not %g", res.Best.Score.Criteria.A, want)
		}
	}
}

func TestManySamplesAreRankedExactly(t *testing.T) {
	p := manySamples()
	ranking := must(Rank(t.Context(), p, RankOptions{}))
	for _, place := range []int{0, 700} {
		c := ranking.Candidates[place]
		got, want := c.Criteria, scoreOf(t, p, c.Index)
		if !near(got.A, want.A, 1e-6) || !near(got.C, want.C, 1e-6) || !near(got.D, want.D, 1e-6) || near(got.E, want.E, 1e-4) != (place < leaders) {
			t.Errorf("candidate %d has %v, not %v", place, got, want)
		}
	}
}

func TestRepeatVisitsKeepAPoolAmongTheLargePlans(t *testing.T) {
	p := manySamples()
	rows := gram.Range(0, len(p.Pool.Needs))
	for i := 0; i < 1444; i += 50 {
		rows = append(rows, i, i)
		p.Pool.Needs, p.Pool.NoiseStd = append(p.Pool.Needs, [2]int{i, i}, [2]int{i, i}), append(p.Pool.NoiseStd, 0.1, 0.3)
	}
	p.Pool.Jacobians[0] = operator.Rows(p.Pool.Jacobians[0], rows)
	ranking := must(Rank(t.Context(), p, RankOptions{}))
	for _, item := range []int{0, 700, 701} {
		place := slices.IndexFunc(ranking.Candidates, func(c Candidate) bool { return c.Index == item })
		got, want := ranking.Candidates[place].Criteria, scoreOf(t, p, item)
		if !near(got.A, want.A, 1e-6) || !near(got.D, want.D, 1e-6) || math.IsNaN(got.E) != (place >= leaders) {
			t.Errorf("candidate %d has %v, not %v", item, got, want)
		}
	}
	res := must(must(NewPlanner(p)).Search(t.Context(), Constraints{Count: map[Kind]int{Receiver: 5}}, Options{Criterion: posterior.D, Starts: 1}))
	if !math.IsNaN(res.All.Criteria.E) {
		t.Error("the pool was searched whole")
	}
	if picks := res.Best.Items[2:]; slices.ContainsFunc(picks, func(i int) bool { return i%50 != 0 }) {
		t.Errorf("the picks %v are not all sites of three visits", picks)
	}
}
