package sampling

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var nested = prior.Kernel{
	Family: prior.Exponential, Variance: 0.6, Length: []float64{30, 18}, Angle: 25, Nugget: 0.05,
	Nested: []prior.Kernel{{Family: prior.Spherical, Variance: 0.2, Length: []float64{15}}},
}

// poolOf returns a pool on a map grid: every tenth sample is on a centre, and some lie outside.
func poolOf(t *testing.T, cells []int, samples int, k prior.Kernel, trend prior.Trend) *Pool {
	rng := rand.New(rand.NewPCG(1, 2))
	grid := must(prior.NewGrid([]float64{500200, 5400100}, []float64{100, 80}, cells))
	at, noise := make([]prior.Point, samples), make([]float64, samples)
	for i := range at {
		at[i], noise[i] = prior.Point{500198 + 104*rng.Float64(), 5400100 + 80*rng.Float64()}, 0.2+0.1*rng.Float64()
		if i%10 == 0 {
			at[i] = grid.At(rng.IntN(grid.Len()))
		}
	}
	domain := grid.With(at)
	p := prior.Prior{Covariance: must(prior.Stationary(t.Context(), domain, k)), Drift: must(prior.Drift(domain, trend))}
	goal := posterior.Goal{Weights: make([]float64, domain.Len())}
	mean, spot := make([]float64, domain.Len()), make([]float64, domain.Len())
	for i := range grid.Len() {
		if goal.Weights[i] = 1; grid.At(i)[0] < 500230 {
			goal.Weights[i], mean[i] = 3, 0.01
		}
	}
	spot[domain.Len()-1] = 1
	goal.Predictions = []posterior.Prediction{{Name: "mean", Weights: mean, Importance: new(2.0)}, {Name: "spot", Weights: spot}}
	if p.Drift != nil {
		goal.Weights = append(goal.Weights, slices.Repeat([]float64{5}, p.Drift.RawMatrix().Cols)...)
	}
	_, jacobian, err := must(physics.Samples(domain, at)).Linearize(t.Context(), make([]float64, domain.Len()))
	if err != nil {
		t.Fatal(err)
	}
	return must(Recognize(posterior.Problem{Prior: p, Jacobian: jacobian, NoiseStd: noise}, goal))
}

// exact returns the engine's value of some rows, on the narrowed problem.
func exact(t *testing.T, p *Pool, rows []int, c posterior.Criterion) posterior.Value {
	problem, goal := Narrow(p.part(rows), p.goal)
	return must(must(posterior.New(t.Context(), problem, goal, posterior.Options{Exact: true})).Value(t.Context(), c))
}

func atlasOf(t *testing.T, p *Pool, c posterior.Criterion) *Atlas {
	return must(p.Atlas(t.Context(), c, gram.Range(0, len(p.unknown)), func(int) float64 { return 0 }))
}

var cheap = []posterior.Criterion{posterior.A, posterior.C, posterior.D}

func TestNarrowingKeepsTheCriteria(t *testing.T) {
	p, rows := poolOf(t, []int{12, 9}, 200, nested, prior.Linear), []int{0, 3, 10, 50, 51, 51, 120}
	if narrow, _ := Narrow(p.part(rows), p.goal); narrow.Prior.Covariance.Len() != 12*9+3 {
		t.Errorf("%d unknowns are left, not the cells, two sites sampled and one predicted", narrow.Prior.Covariance.Len())
	}
	whole := must(posterior.New(t.Context(), p.part(rows), p.goal, posterior.Options{Exact: true}))
	for _, c := range append(cheap, posterior.E, posterior.G) {
		if got, want := exact(t, p, rows, c).Criterion, must(whole.Value(t.Context(), c)).Criterion; math.Abs(got/want-1) > 1e-6 {
			t.Errorf("%v is %g, not %g", c, got, want)
		}
	}
}

func TestScoutsKnowWhatAMoveGains(t *testing.T) {
	for _, size := range []struct {
		cells     []int
		tolerance float64
	}{{[]int{12, 9}, 1e-4}, {[]int{60, 50}, 0.02}} {
		p := poolOf(t, size.cells, 600, nested, prior.Linear)
		for _, c := range cheap {
			// The design comes about by updates, from none.
			s := atlasOf(t, p, c).Scout(nil)
			for row := range 22 {
				s.Add(row)
			}
			s.Drop(4)
			s.Drop(21)
			held := slices.Clone(s.rows)
			if got, want := s.Value(2000), exact(t, p, held, c).Criterion; math.Abs(got/want-1) > size.tolerance/4 {
				t.Errorf("%v on %v: the value is %g, not %g", c, size.cells, got, want)
			}
			s.Hold(held)
			rivals, others := s.Rivals(10), slices.DeleteFunc(slices.Clone(held), func(row int) bool { return row == 10 })
			without, gains := exact(t, p, others, c).Criterion, s.Gains(rivals, 10)
			for _, k := range []int{0, 1, len(rivals) - 1} {
				if want := without - exact(t, p, append(others, rivals[k]), c).Criterion; math.Abs(gains[k]/want-1) > size.tolerance {
					t.Errorf("%v on %v: row %d gains %g, not %g", c, size.cells, rivals[k], gains[k], want)
				}
			}
		}
	}
}

func TestAdditionsAreExactWhetherOrNotTheDriftIsKnown(t *testing.T) {
	for _, trend := range []prior.Trend{prior.NoTrend, prior.Constant, prior.Linear} {
		p := poolOf(t, []int{14, 10}, 150, nested, trend)
		for _, n := range []int{0, 2, 20} {
			base, added := gram.Range(0, n), []int{30, 77, 149}
			for k, got := range must(p.Additions(t.Context(), base, added)) {
				rows := slices.Concat(base, added[max(k-1, 0):k])
				for i, value := range []float64{got.A, got.C, got.D} {
					want := exact(t, p, rows, cheap[i])
					if got.MissingDrift != want.MissingDrift || math.Abs(value-want.Criterion) > 1e-9*math.Abs(want.Criterion) {
						t.Errorf("%v drift, rows %v: %v is %g with %d missing, not %v", trend, rows, cheap[i], value, got.MissingDrift, want)
					}
				}
			}
		}
	}
}

func TestEverythingIsWithinAFewPercent(t *testing.T) {
	for _, k := range []prior.Kernel{nested, {Family: prior.Matern, Nu: 2.5, Variance: 0.1, Length: []float64{20}}} {
		p, rows := poolOf(t, []int{20, 16}, 900, k, prior.Linear), gram.Range(0, 900)
		got := must(atlasOf(t, p, posterior.A).Everything(t.Context(), rows))
		for _, c := range []posterior.Criterion{posterior.A, posterior.D} {
			want := exact(t, p, rows, c).Criterion
			if t.Log(got.Of(c), want); math.Abs(got.Of(c)/want-1) > 0.04 {
				t.Errorf("%v under %v is %g, not %g", c, k.Family, got.Of(c), want)
			}
		}
	}
}
