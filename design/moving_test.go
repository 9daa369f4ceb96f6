package design

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/packing"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
	"github.com/oed/oed/surrogate"
)

// wellField has wells that may each be pumped or observed.
func wellField(rng *rand.Rand, wells int) Problem {
	at := make([]prior.Point, wells)
	for i := range at {
		at[i] = prior.Point{15 + 70*rng.Float64(), 15 + 70*rng.Float64()}
	}
	return site{
		size: []float64{100, 100}, cells: []int{12, 12}, trend: prior.Constant, mean: -7, darcy: true,
		kernel: prior.Kernel{Family: prior.Exponential, Variance: 1, Length: []float64{25}},
		noise:  physics.Noise{Std: 0.004}, target: [4]float64{20, 20, 80, 80}, sources: at, receivers: at,
	}.problem()
}

// everyPlan lists the rows of each way to run two tests with two receivers.
func everyPlan(pool Pool) (plans []surrogate.Move) {
	var tests [][]int
	for a, first := range pool.Needs {
		for b, second := range pool.Needs[:a] {
			if first[0] == second[0] {
				tests = append(tests, []int{a, b})
			}
		}
	}
	for n, first := range tests {
		for _, second := range tests[:n] {
			if pool.Needs[first[0]][0] != pool.Needs[second[0]][0] {
				plans = append(plans, surrogate.Move{Add: slices.Concat(first, second)})
			}
		}
	}
	return plans
}

func TestMovingReceiversReachTheOptimum(t *testing.T) {
	for seed, criterion := range []posterior.Criterion{posterior.A, posterior.D, posterior.C} {
		p := wellField(rand.New(rand.NewPCG(uint64(seed), 4)), 7)
		plans := everyPlan(p.Pool)
		values := must(must(newSurrogates(t.Context(), p, p.Pool.rows(must(newRules(p.Pool, Constraints{})).ids), 0)).scorer(t.Context(), criterion, nil)).Score(nil, plans)
		for _, most := range []int{2, 4} {
			want := math.Inf(1)
			for n, plan := range plans {
				var used uint
				for _, row := range plan.Add {
					used |= 1 << p.Pool.Needs[row][1]
				}
				if bits.OnesCount(used) <= most {
					want = min(want, values[n].Criterion)
				}
			}
			c := counts(2, most)
			c.ReceiversPerSource = 2
			res := mustSearch(t, p, c, Options{Criterion: criterion, Starts: 6})
			if got := res.Best.Score.Criteria.Of(criterion); !near(got, want, 1e-6) || *res.Bound > want {
				t.Errorf("%v with %d wells observed: %.8g with the bound %.8g, and the optimum is %.8g", criterion, most, got, *res.Bound, want)
			}
		}
	}
}

// checkPlan holds a plan to the constraints.
func checkPlan(t *testing.T, p Problem, c Constraints, items, rows []int, cost float64) {
	t.Helper()
	seats, count := map[int]int{}, map[Kind]int{}
	for _, row := range rows {
		ends := p.Pool.Needs[row]
		if !slices.Contains(items, ends[0]) || !slices.Contains(items, ends[1]) {
			t.Errorf("measurement %d needs items that the plan lacks", row)
		}
		if !p.Pool.Items[ends[1]].Fixed {
			seats[ends[0]]++
		}
	}
	for n, i := range items {
		item := p.Pool.Items[i]
		if seats[i] > c.ReceiversPerSource {
			t.Errorf("source %d has %d receivers", i, seats[i])
		}
		if item.Fixed {
			continue
		}
		count[item.Kind]++
		for _, j := range items[:n] {
			if other := p.Pool.Items[j]; other.Kind == item.Kind && (i == j || !packing.Apart(item.At, other.At, c.MinSpacing)) {
				t.Errorf("items %d and %d are too near", i, j)
			}
		}
	}
	most, capped := c.Count[Receiver]
	if count[Source] > c.Count[Source] || c.Budget == 0 && count[Source] < c.Count[Source] || capped && count[Receiver] > most {
		t.Errorf("the counts are %v, for %v", count, c.Count)
	}
	if !near(cost, p.Pool.cost(items), 1e-12) || c.Budget > 0 && cost > c.Budget {
		t.Errorf("the cost is given as %g and is %g, for a budget of %g", cost, p.Pool.cost(items), c.Budget)
	}
}

func TestPlansKeepToTheRules(t *testing.T) {
	for seed := range uint64(8) {
		rng := rand.New(rand.NewPCG(seed, 5))
		p := wellField(rng, 9)
		for i := range 9 {
			well := &Borehole{SetupCost: float64(rng.IntN(4))}
			p.Pool.Items[i].Borehole, p.Pool.Items[9+i].Borehole, p.Pool.Items[i].Cost = well, well, 1
		}
		p.Pool.Items[0].Fixed, p.Pool.Items[10].Fixed = seed%3 == 0, seed%4 == 1
		c := Constraints{Count: map[Kind]int{Source: 2}, ReceiversPerSource: 1 + rng.IntN(3), Budget: float64(seed % 2 * 8), MinSpacing: float64(rng.IntN(2) * 20)}
		if seed%3 == 1 {
			c.Count[Receiver] = 3
		}
		o := Options{Criterion: allCriteria[seed/2], Starts: 2, Greedy: seed%5 == 4, Seed: seed}
		res := mustSearch(t, p, c, o)
		checkPlan(t, p, c, res.Best.Items, res.Best.Measurements, res.Best.Cost)
		value := res.Best.Score.Criteria.Of(o.Criterion)
		for _, b := range []*Baseline{res.Even, res.Random} {
			checkPlan(t, p, c, b.Items, b.Measurements, b.Cost)
		}
		if even := res.Even.Criteria.Of(o.Criterion); value > even+1e-2*math.Abs(even) {
			t.Errorf("seed %d: %g is worse than the even plan's %g", seed, value, even)
		}
		last := slices.IndexFunc(append(res.Curve, Step{Beyond: true}), func(s Step) bool { return s.Beyond }) - 1
		if end := res.Curve[last]; !near(end.Value, value, 1e-4) || end.Cost != res.Best.Cost || end.Count != len(res.Substitutes) {
			t.Errorf("seed %d: the curve reaches %+v, and the design %g at a cost of %g", seed, end, value, res.Best.Cost)
		}
	}
}

func TestPlanIsOneResultAtAnyThreadCount(t *testing.T) {
	p, c := small.problem(), Constraints{Count: map[Kind]int{Source: 3}, ReceiversPerSource: 3}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := mustSearch(t, p, c, Options{Starts: 4})
	runtime.GOMAXPROCS(4)
	if together := mustSearch(t, p, c, Options{Starts: 4}); !slices.Equal(alone.Best.Measurements, together.Best.Measurements) || alone.Evaluations != together.Evaluations {
		t.Errorf("rows %v after %d scores, and with more threads %v after %d", alone.Best.Measurements, alone.Evaluations, together.Best.Measurements, together.Evaluations)
	}
}

func TestInterruptedPlanIsWhole(t *testing.T) {
	p, c := small.problem(), Constraints{Count: map[Kind]int{Source: 3}, ReceiversPerSource: 2}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ctx = progress.With(ctx, func(stage string, _, _ int) {
		if stage == "searching" {
			cancel()
		}
	})
	res, err := must(NewPlanner(p)).Search(ctx, c, Options{})
	if err == nil || res == nil || !res.Interrupted || len(res.Best.Measurements) != 6 {
		t.Fatalf("got %+v and %v", res, err)
	}
	checkPlan(t, p, c, res.Best.Items, res.Best.Measurements, res.Best.Cost)
}

func TestMovingReceiversNeedPairs(t *testing.T) {
	c := Constraints{Count: map[Kind]int{Receiver: 2}, ReceiversPerSource: 2}
	if err := c.Check(samples(lattice(1, 9, 2)).problem().Pool); err == nil || !strings.Contains(err.Error(), "receivers_per_source") {
		t.Errorf("got %v", err)
	}
}

func TestPlanAcrossSettingsHasTheLeastWorstLoss(t *testing.T) {
	quiet := wellField(rand.New(rand.NewPCG(2, 4)), 6)
	noisy := quiet
	noisy.Pool.NoiseStd = slices.Repeat([]float64{0.1}, len(quiet.Pool.Needs))
	plans, settings := everyPlan(quiet.Pool), []Problem{quiet, noisy}
	worstLoss := make([]float64, len(plans))
	for _, p := range settings {
		values := must(must(newSurrogates(t.Context(), p, operator.All(len(p.Pool.Needs)), 0)).scorer(t.Context(), posterior.A, nil)).Score(nil, plans)
		best := slices.MinFunc(values, compareValues).Criterion
		for n, v := range values {
			worstLoss[n] = max(worstLoss[n], v.Criterion/best-1)
		}
	}
	c := Constraints{Count: map[Kind]int{Source: 2}, ReceiversPerSource: 2}
	res := must(must(NewPlanner(quiet)).Meet(t.Context(), Brief{Across: settings}, c, Options{Starts: 4}))
	checkPlan(t, quiet, c, res.Best.Items, res.Best.Measurements, res.Best.Cost)
	if got, want := max(res.Losses[0].Loss, res.Losses[1].Loss), slices.Min(worstLoss); math.Abs(got-want) > 1e-6 || res.Best.Score.Measurements != 4 {
		t.Errorf("the worst loss is %.7g with %d measurements, and the least is %.7g with 4", got, res.Best.Score.Measurements, want)
	}
}
