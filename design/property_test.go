package design

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
	"github.com/oed/oed/surrogate"
)

// randomCase returns a problem of at most 13 items with every sort of constraint.
func randomCase(rng *rand.Rand) (Problem, Constraints) {
	scatter := func(n int, x0, x1 float64) (sites []prior.Point) {
		for range n {
			sites = append(sites, prior.Point{x0 + (x1-x0)*rng.Float64(), 10 * rng.Float64()})
		}
		return sites
	}
	s := samples(scatter(9+rng.IntN(5), 0, 10))
	s.cells, s.trend = []int{6, 6}, []prior.Trend{prior.NoTrend, prior.Constant, prior.Constant, prior.Linear}[rng.IntN(4)]
	s.kernel.Length, s.noise.Std = []float64{1.5 + 6*rng.Float64()}, math.Pow(10, -2*rng.Float64())
	if rng.IntN(3) > 0 {
		s.sources, s.receivers = scatter(4+rng.IntN(3), 0, 2), scatter(5+rng.IntN(3), 6, 10)
	}
	if rng.IntN(2) == 0 {
		s.target = [4]float64{2, 5 * rng.Float64(), 8, 8}
	}
	p := s.problem()
	holes := []*Borehole{nil, {SetupCost: float64(rng.IntN(8))}, {SetupCost: float64(rng.IntN(8))}, {SetupCost: float64(rng.IntN(8))}}
	for i := range p.Pool.Items {
		item := &p.Pool.Items[i]
		item.Cost, item.Fixed, item.Borehole = float64(rng.IntN(6)), rng.IntN(10) == 0, holes[rng.IntN(len(holes))]
	}
	c := counts(min(len(s.sources), 1+rng.IntN(3)), 2+rng.IntN(3))
	if rng.IntN(3) > 0 {
		if c.Budget = float64(8 + rng.IntN(22)); rng.IntN(2) == 0 {
			c.Count = nil
		}
	}
	if rng.IntN(3) > 0 {
		c.MinSpacing = 3 * rng.Float64()
	}
	if from := 10 * rng.Float64(); rng.IntN(2) == 0 {
		c.Exclude = func(at prior.Point) bool { return at[1] > from && at[1] < from+1.5 }
	}
	return p, c
}

// audit returns the cost of some items, and the constraint that they break, if any.
// It shares no code with the search.
func audit(pool Pool, c Constraints, items []int) (cost float64, broken string) {
	count, drilled := map[Kind]int{}, map[*Borehole]bool{nil: true}
	for i, item := range pool.Items {
		if item.Fixed && !slices.Contains(items, i) {
			return 0, "fixed"
		}
		drilled[item.Borehole] = drilled[item.Borehole] || item.Fixed
	}
	for n, i := range items {
		item := pool.Items[i]
		if slices.Contains(items[:n], i) {
			return 0, "an item twice"
		}
		if item.Fixed {
			continue
		}
		if c.Exclude != nil && c.Exclude(item.At) {
			return 0, "exclude"
		}
		for _, j := range items {
			if other := pool.Items[j]; j != i && other.Kind == item.Kind && math.Hypot(item.At[0]-other.At[0], item.At[1]-other.At[1]) < c.MinSpacing-1e-9 {
				return 0, "spacing"
			}
		}
		count[item.Kind]++
		if cost += item.Cost; !drilled[item.Borehole] {
			cost, drilled[item.Borehole] = cost+item.Borehole.SetupCost, true
		}
	}
	for kind, limit := range c.Count {
		if count[kind] > limit || c.Budget == 0 && count[kind] < limit {
			return 0, "count"
		}
	}
	if c.Budget > 0 && cost > c.Budget {
		return 0, "budget"
	}
	return cost, ""
}

// bruteForce returns the least criterion over every subset that passes the audit,
// measures something and identifies the drift; or +Inf.
func bruteForce(p Problem, c Constraints, criterion posterior.Criterion) float64 {
	ctx := context.Background()
	model := must(surrogate.New(ctx, posterior.Problem{Prior: p.Prior, Jacobian: p.Pool.Jacobians[0], NoiseStd: p.Pool.NoiseStd}, p.Goal, surrogate.Options{}))
	scorer, optimum := must(model.Scorer(ctx, criterion)), math.Inf(1)
	for mask := range 1 << len(p.Pool.Items) {
		var items, rows []int
		for i := range p.Pool.Items {
			if mask>>i&1 == 1 {
				items = append(items, i)
			}
		}
		if _, broken := audit(p.Pool, c, items); broken != "" {
			continue
		}
		for row, need := range p.Pool.Needs {
			if mask>>need[0]&(mask>>need[1])&1 == 1 {
				rows = append(rows, row)
			}
		}
		if v := scorer.Score(rows, []surrogate.Move{{}})[0]; len(rows) > 0 && v.MissingDrift == 0 {
			optimum = min(optimum, v.Criterion)
		}
	}
	return optimum
}

// auditResult checks the design, its baselines and its substitutes.
func auditResult(t fataler, pool Pool, c Constraints, res *Result) {
	t.Helper()
	for name, b := range map[string]*Baseline{"best": {Items: res.Best.Items, Cost: res.Best.Cost}, "even": res.Even, "random": res.Random} {
		if b == nil && res.Interrupted {
			continue
		}
		if cost, broken := audit(pool, c, b.Items); broken != "" || cost != b.Cost {
			t.Fatalf("the %s layout %v costs %g, not %g, or breaks %q", name, b.Items, cost, b.Cost, broken)
		}
	}
	for _, s := range res.Substitutes {
		items := slices.Clone(res.Best.Items)
		if items[slices.Index(items, s.Item)] = s.By; s.By < 0 {
			continue
		}
		if _, broken := audit(pool, c, items); broken != "" {
			t.Fatalf("substituting %d for %d breaks %q", s.By, s.Item, broken)
		}
	}
}

func excess(got, optimum float64) float64 { return (got - optimum) / math.Abs(optimum) }

func TestExchangeReachesTheOptimumOfRandomProblems(t *testing.T) {
	solved, optimal := 0, 0
	for k := range 80 {
		p, c := randomCase(seed.Stream(1, "case", k))
		optimum := bruteForce(p, c, posterior.A)
		res, err := must(NewPlanner(p)).Search(t.Context(), c, Options{NoEnumeration: true, Seed: uint64(k)})
		if math.IsInf(optimum, 1) && fault.Is(err) {
			continue
		}
		if err != nil {
			t.Fatalf("case %d has an optimum of %g, but: %v", k, optimum, err)
		}
		auditResult(t, p.Pool, c, res)
		solved++
		switch over := excess(res.Best.Score.Criteria.A, optimum); {
		case res.Proven || over > 0.02 || over < -1e-6:
			t.Errorf("case %d: A is %g (proven: %t), and the optimum %g", k, res.Best.Score.Criteria.A, res.Proven, optimum)
		case over < 1e-6:
			optimal++
		}
	}
	if solved < 50 || 100*optimal < 95*solved {
		t.Errorf("%d of %d feasible cases reached the optimum", optimal, solved)
	}
}

func TestEnumerationProvesTheOptimumOfRandomProblems(t *testing.T) {
	for k := range 60 {
		p, c := randomCase(seed.Stream(2, "case", k))
		criterion := allCriteria[k%4]
		optimum := bruteForce(p, c, criterion)
		res, err := must(NewPlanner(p)).Search(t.Context(), c, Options{Criterion: criterion})
		if math.IsInf(optimum, 1) && fault.Is(err) {
			continue
		}
		if err != nil {
			t.Fatalf("case %d has an optimum of %g, but: %v", k, optimum, err)
		}
		auditResult(t, p.Pool, c, res)
		if got := res.Best.Score.Criteria.Of(criterion); !res.Proven || !near(got, optimum, 1e-5) {
			t.Errorf("case %d: %v is %g (proven: %t), and the optimum %g", k, criterion, got, res.Proven, optimum)
		}
	}
}

func TestGreedyKeepsToTheConstraints(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, c := randomCase(seed.Stream(rapid.Uint64().Draw(t, "seed"), "case", 0))
		p.Prior.Drift = nil
		o := Options{Greedy: true, Criterion: rapid.SampledFrom(allCriteria).Draw(t, "criterion")}
		res, err := must(NewPlanner(p)).Search(context.Background(), c, o)
		if err == nil {
			auditResult(t, p.Pool, c, res)
		} else if optimum := bruteForce(p, c, posterior.D); !fault.Is(err) || !math.IsInf(optimum, 1) {
			t.Fatalf("the optimum is %g, but: %v", optimum, err)
		}
	})
}
