package design

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/infer/reference"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// A puzzle is a small problem under three settings, with every design that its ceilings allow.
type puzzle struct {
	settings []Problem
	ceilings Constraints // with a count of at most three or four receivers
	designs  []answer
}

// An answer is a design with its criteria and its variances under each setting, from dense algebra.
type answer struct {
	items    []int
	cost     float64
	criteria []posterior.Criteria
	variance map[Accuracy][]float64 // by the accuracy without its Std
}

var measures = []Accuracy{{}, {Largest: true}, {Prediction: "q"}}

// drawPuzzle has eight items on a line. By its seed they have no prices, equal ones or unequal
// ones with boreholes, and there may be a fixed one, an excluded one and a spacing.
func drawPuzzle(seed uint64) puzzle {
	rng, hole := rand.New(rand.NewPCG(seed, 7)), &Borehole{SetupCost: 1.5}
	z := puzzle{ceilings: counts(0, 3+rng.IntN(2))}
	pool := Pool{}
	for i := range 8 {
		item := Item{Kind: Receiver, At: prior.Point{float64(i)}, Fixed: i == 3 && seed%2 == 0, Cost: float64(seed % 3)}
		if seed%3 == 2 {
			if item.Cost = 1 + 2*rng.Float64(); i > 4 {
				item.Borehole = hole
			}
		}
		pool.Items, pool.Needs = append(pool.Items, item), append(pool.Needs, [2]int{i, i})
	}
	if seed%4 == 1 {
		z.ceilings.MinSpacing, z.ceilings.Count[Receiver] = 1.5, 3
	}
	z.ceilings.Exclude = func(at prior.Point) bool { return at[0] == float64(seed%16) }
	var cases []reference.Case
	for _, length := range []float64{0.06, 0.15, 0.4} {
		c := reference.New(reference.Shape{Cells: 12, Measurements: 8, Drift: 1, Length: length, Noise: length, Target: seed%2 == 1, Predictions: 2},
			rand.New(rand.NewPCG(seed, 8)))
		c.Goal.Predictions[1].Name = "q"
		pool.Jacobians, pool.NoiseStd = []prior.Operator{c.Jacobian}, c.NoiseStd
		cases, z.settings = append(cases, c), append(z.settings, Problem{Prior: c.Prior, Goal: c.Goal, Pool: pool, Engine: posterior.Options{Exact: true}})
	}
	for set := 1; set < 1<<8; set++ {
		items := slices.DeleteFunc([]int{0, 1, 2, 3, 4, 5, 6, 7}, func(i int) bool { return set>>i&1 == 0 })
		if z.allows(items) {
			z.designs = append(z.designs, newAnswer(pool, cases, items))
		}
	}
	return z
}

func (z puzzle) allows(items []int) bool {
	pool := z.settings[0].Pool
	for n, i := range items {
		if !pool.Items[i].Fixed && z.ceilings.Exclude(pool.Items[i].At) || n > 0 && float64(i-items[n-1]) < z.ceilings.MinSpacing {
			return false
		}
	}
	picks := len(pool.picksOf(items))
	return picks <= z.ceilings.Count[Receiver] && len(items)-picks == len(pool.fixed())
}

func newAnswer(pool Pool, cases []reference.Case, items []int) answer {
	a := answer{items: items, cost: pool.cost(items), variance: map[Accuracy][]float64{}}
	for _, c := range cases {
		part := c.Rows(items)
		cov, criteria, mean, cells := part.Covariance(), part.Criteria(), 0.0, 0.0
		for i := range 12 {
			if c.Goal.Weights == nil || c.Goal.Weights[i] > 0 {
				mean, cells = mean+cov.At(i, i), cells+1
			}
		}
		q := mat.NewVecDense(13, append(slices.Clone(c.Goal.Predictions[1].Weights), 0))
		for n, v := range []float64{mean / cells, criteria.G, mat.Inner(q, cov, q)} {
			a.variance[measures[n]] = append(a.variance[measures[n]], v)
		}
		a.criteria = append(a.criteria, criteria)
	}
	return a
}

// full returns the designs that have the exact count.
func (z puzzle) full() []answer {
	return slices.DeleteFunc(slices.Clone(z.designs), func(a answer) bool {
		return len(z.settings[0].Pool.picksOf(a.items)) != z.ceilings.Count[Receiver]
	})
}

func (z puzzle) find(t *testing.T, res *Result) answer {
	t.Helper()
	at := slices.IndexFunc(z.designs, func(a answer) bool { return slices.Equal(a.items, slices.Sorted(slices.Values(res.Best.Items))) })
	if at < 0 {
		t.Fatalf("the design %v breaks a constraint", res.Best.Items)
	}
	if !sameCriteria(res.Best.Score.Criteria, z.designs[at].criteria[0], 1e-5) || !near(res.Best.Cost, z.designs[at].cost, 1e-12) {
		t.Fatalf("the design %v has %+v at a cost of %g, want %+v", res.Best.Items, res.Best.Score.Criteria, res.Best.Cost, z.designs[at])
	}
	last := slices.IndexFunc(res.Curve, func(s Step) bool { return s.Count == len(z.settings[0].Pool.picksOf(res.Best.Items)) })
	if !near(res.Curve[last].Value, res.Best.Score.Criteria.Of(res.Criterion), 1e-5) || !near(res.Curve[last].Cost, res.Best.Cost, 1e-12) {
		t.Fatalf("the curve passes the design %+v at %+v", res.Best, res.Curve[last])
	}
	return z.designs[at]
}

func (z puzzle) meet(ctx context.Context, b Brief, c Constraints, o Options) (*Result, error) {
	return must(NewPlanner(z.settings[0])).Meet(ctx, b, c, o)
}

func lowest(designs []answer, value func(answer) float64) float64 {
	least := math.Inf(1)
	for _, a := range designs {
		least = min(least, value(a))
	}
	return least
}

func TestGReachesTheEnumeratedOptimum(t *testing.T) {
	for seed := range uint64(12) {
		z := drawPuzzle(seed)
		c, designs := z.ceilings, z.full()
		if seed%3 == 2 {
			c.Budget = 6
			designs = slices.DeleteFunc(slices.Clone(z.designs), func(a answer) bool { return a.cost > 6 })
		}
		want := lowest(designs, func(a answer) float64 { return a.criteria[0].G })
		for _, exchange := range []bool{false, true} {
			res := mustSearch(t, z.settings[0], c, Options{Criterion: posterior.G, NoEnumeration: exchange, Starts: 4})
			if got := z.find(t, res).criteria[0].G; !near(got, want, 1e-8) || res.Proven == exchange {
				t.Errorf("seed %d, by exchange %v: G = %g, proven %v, want %g", seed, exchange, got, res.Proven, want)
			}
		}
	}
}

func TestUntilReachesTheEnumeratedOptimum(t *testing.T) {
	for seed := range uint64(24) {
		z, measure := drawPuzzle(seed), measures[seed/3%3]
		b := Brief{Mean: seed%8 == 7}
		variance := func(a answer) float64 { return a.variance[measure][0] }
		if seed%4 == 3 {
			b.Across, variance = z.settings, func(a answer) float64 { return b.combine(a.variance[measure]) }
		}
		size := func(a answer) float64 { return a.cost }
		if seed%3 == 0 {
			size = func(a answer) float64 { return float64(len(a.items)) }
		}
		accuracy := measure
		accuracy.Std, b.Until = math.Sqrt(lowest(z.designs, variance)*(1.02+0.2*float64(seed%5))), &accuracy
		enough := slices.DeleteFunc(slices.Clone(z.designs), func(a answer) bool { return variance(a) > accuracy.Std*accuracy.Std })
		res, err := z.meet(t.Context(), b, z.ceilings, Options{NoEnumeration: seed >= 12, Starts: 4})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		got := z.find(t, res)
		if want := lowest(enough, size); !near(size(got), want, 1e-12) || variance(got) > accuracy.Std*accuracy.Std {
			t.Errorf("seed %d: a design of size %g leaves %g, want size %g for %+v", seed, size(got), math.Sqrt(variance(got)), want, accuracy)
		}
		if !near(res.Until.Design, math.Sqrt(variance(got)), 1e-8) || res.Until.Short <= accuracy.Std || len(res.Losses) != len(b.Across) || seed < 12 && !res.Proven {
			t.Errorf("seed %d: %+v with losses %v and proven %v, want %g", seed, res.Until, res.Losses, res.Proven, math.Sqrt(variance(got)))
		}
	}
}

func TestUntilSaysWhatCanBeReached(t *testing.T) {
	z := drawPuzzle(9)
	all := math.Sqrt(must(z.settings[0].Score(t.Context(), []int{0, 1, 2, 3, 4, 5, 6, 7})).MeanVariance)
	allowed := math.Sqrt(lowest(z.designs, func(a answer) float64 { return a.variance[Accuracy{}][0] }))
	for std, want := range map[float64]string{
		0.99 * all:          fmt.Sprintf("even all the candidates together leave a typical standard deviation of %.4g", all),
		(all + allowed) / 2: fmt.Sprintf("the constraints allow leaves a typical standard deviation of %.4g", allowed),
	} {
		if _, err := z.meet(t.Context(), Brief{Until: &Accuracy{Std: std}}, z.ceilings, Options{}); keyOf(err) != "design.until" || !strings.Contains(err.Error(), want) {
			t.Errorf("until %g: %v, want %q", std, err, want)
		}
	}
	z = drawPuzzle(0)
	if res := must(z.meet(t.Context(), Brief{Until: &Accuracy{Std: 100}}, z.ceilings, Options{})); !slices.Equal(z.find(t, res).items, []int{3}) {
		t.Errorf("%v are chosen where the fixed item is enough", res.Best.Items)
	}
}

// The enumerated optimum is at least as good as the best of the designs of a study, each of
// which is the optimum under one setting.
func TestAcrossReachesTheEnumeratedOptimum(t *testing.T) {
	for seed := range uint64(20) {
		z, c := drawPuzzle(seed), posterior.Criterion(seed%5)
		b, designs := Brief{Across: z.settings, Mean: seed%4 == 2}, z.full()
		var best [3]float64
		for k := range best {
			best[k] = lowest(designs, func(a answer) float64 { return a.criteria[k].Of(c) })
		}
		lossesOf := func(a answer) (losses []float64) {
			for k, least := range best {
				if losses = append(losses, a.criteria[k].Of(c)/least-1); c == posterior.D {
					losses[k] = math.Expm1((a.criteria[k].D - least) / float64(len(a.items)))
				}
			}
			return losses
		}
		res := must(z.meet(t.Context(), b, z.ceilings, Options{Criterion: c, NoEnumeration: seed >= 10, Starts: 4}))
		got := lossesOf(z.find(t, res))
		if want := lowest(designs, func(a answer) float64 { return b.combine(lossesOf(a)) }); math.Abs(b.combine(got)-want) > 1e-6 || res.Proven != (seed < 10) {
			t.Errorf("seed %d, %v: the loss is %g and proven %v, want %g", seed, c, b.combine(got), res.Proven, want)
		}
		for k, loss := range res.Losses {
			if math.Abs(loss.Loss-got[k]) > 1e-5 {
				t.Errorf("seed %d, %v: the loss under setting %d is %+v, want %g", seed, c, k, loss, got[k])
			}
		}
	}
}

func TestAcrossWithinAPartOfThePoolBeatsEachSettingsOwnDesign(t *testing.T) {
	z := drawPuzzle(9)
	p := must(newPanel(z.settings[0], Brief{Across: z.settings}))
	p.planners = nil
	o := Options{Starts: 2}
	entries, yardsticks, err := p.compare(t.Context(), must(p.searchEach(t.Context(), z.ceilings, o)), posterior.A)
	res, values, err := p.searchAll(t.Context(), z.ceilings, o, must(yardsticks, err), entries)
	if !z.allows(slices.Sorted(slices.Values(must(res, err).Best.Items))) {
		t.Errorf("%v breaks a constraint", res.Best.Items)
	}
	for k, e := range entries {
		if p.blend(yardsticks, e.values).Less(p.blend(yardsticks, values)) {
			t.Errorf("the design of setting %d has %v, which is better than %v", k, e.values, values)
		}
	}
}

func TestBriefsThatCannotBeMet(t *testing.T) {
	z := drawPuzzle(1)
	for key, b := range map[string]Brief{
		"design.until":            {Until: &Accuracy{Std: -1}},
		"design.until.prediction": {Until: &Accuracy{Std: 1, Prediction: "none"}},
		"design.across":           {Across: drawPuzzle(0).settings},
	} {
		if _, err := z.meet(t.Context(), b, z.ceilings, Options{}); keyOf(err) != key {
			t.Errorf("%v, want an error of %s", err, key)
		}
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, b := range []Brief{{Until: &Accuracy{Std: 0.5}}, {Across: z.settings}} {
		if _, err := z.meet(ended, b, z.ceilings, Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%+v after the end of the context: %v", b.Until, err)
		}
	}
}
