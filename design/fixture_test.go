package design

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

var allCriteria = []posterior.Criterion{posterior.A, posterior.C, posterior.D, posterior.E}

// A fataler is a *testing.T, a *testing.B or a *rapid.T.
type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

// must is for fixtures, which fail only by a mistake in the test.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func near(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*math.Abs(want)
}

func sameCriteria(got, want posterior.Criteria, tolerance float64) bool {
	return near(got.A, want.A, tolerance) && near(got.C, want.C, tolerance) && near(got.E, want.E, tolerance) &&
		(got.D == want.D || math.Abs(got.D-want.D) <= tolerance*max(1, math.Abs(want.D)))
}

func line(x0, y0, x1, y1 float64, count int) []prior.Point {
	sites := make([]prior.Point, count)
	for i := range sites {
		t := float64(i) / float64(count-1)
		sites[i] = prior.Point{x0 + t*(x1-x0), y0 + t*(y1-y0)}
	}
	return sites
}

func lattice(from, to float64, count int) (sites []prior.Point) {
	for _, row := range line(0, from, 0, to, count) {
		sites = append(sites, line(from, row[1], to, row[1], count)...)
	}
	return sites
}

// A site describes a test problem on a grid. Without sources it takes samples.
type site struct {
	size               []float64
	cells              []int
	kernel             prior.Kernel
	trend              prior.Trend
	mean               float64
	noise              physics.Noise
	target             [4]float64 // x and y from, x and y to; zero for none
	sources, receivers []prior.Point
	darcy              bool
}

func (s site) problem() Problem {
	ctx := context.Background()
	grid := must(prior.NewGrid([]float64{0, 0}, s.size, s.cells))
	p := Problem{
		Prior:  prior.Prior{Covariance: must(prior.Stationary(ctx, grid, s.kernel)), Drift: must(prior.Drift(grid, s.trend))},
		Engine: posterior.Options{Exact: true},
	}
	if s.target != [4]float64{} {
		p.Goal.Weights = make([]float64, grid.Len())
		for i := range p.Goal.Weights {
			if at := grid.At(i); at[0] >= s.target[0] && at[1] >= s.target[1] && at[0] <= s.target[2] && at[1] <= s.target[3] {
				p.Goal.Weights[i] = 1
			}
		}
	}
	for kind, sites := range [][]prior.Point{s.sources, s.receivers} {
		for i, at := range sites {
			p.Pool.Items = append(p.Pool.Items, Item{Name: fmt.Sprint(Kind(kind), i), Kind: Kind(kind), At: at})
		}
	}
	survey := physics.Survey{Sources: s.sources, Receivers: s.receivers, Pairs: physics.PairRule{}.Pairs(2, s.sources, s.receivers)}
	for _, pair := range survey.Pairs {
		p.Pool.Needs = append(p.Pool.Needs, [2]int{pair[0], len(s.sources) + pair[1]})
	}
	var model physics.Model
	switch {
	case len(s.sources) == 0:
		model = must(physics.Samples(grid, s.receivers))
		for i := range s.receivers {
			p.Pool.Needs = append(p.Pool.Needs, [2]int{i, i})
		}
	case s.darcy:
		model = must(physics.Darcy(grid, survey, physics.DarcyOptions{Rate: 1e-3}))
	default:
		model = must(physics.Rays(grid, survey))
	}
	values, jacobian, err := model.Linearize(ctx, slices.Repeat([]float64{s.mean}, grid.Len()))
	p.Pool.Jacobians, p.Pool.NoiseStd = []prior.Operator{must(jacobian, err)}, must(s.noise.StdOf(values))
	return p
}

// small has 8 sources and 10 receivers; three of each make 6,720 designs.
var small = site{
	size: []float64{30, 20}, cells: []int{18, 12}, trend: prior.Constant, mean: 5e-4,
	kernel: prior.Kernel{Family: prior.Matern, Nu: 1.5, Variance: 4e-9, Length: []float64{12, 5}},
	noise:  physics.Noise{Std: 5e-5}, target: [4]float64{8, 6, 26, 17},
	sources: line(0, 0.7, 0, 19.1, 8), receivers: append(line(30, 1.3, 30, 19.4, 6), line(6.1, 0, 26.3, 0, 4)...),
}

// crosswell has a pool of 3,200 rays.
var crosswell = site{
	size: []float64{70, 40}, cells: []int{128, 128}, trend: prior.Constant, mean: 5e-3,
	kernel: prior.Kernel{Family: prior.Matern, Nu: 1.5, Variance: 2.5e-7, Length: []float64{20, 8}},
	noise:  physics.Noise{Relative: 0.002}, target: [4]float64{25, 8, 60, 26},
	sources: line(0, 0.4, 0, 39.7, 40), receivers: append(line(70, 0.3, 70, 39.6, 45), line(1.5, 0, 69, 0, 35)...),
}

// samples has the given sites in a square of side 10.
func samples(sites []prior.Point) site {
	return site{
		size: []float64{10, 10}, cells: []int{8, 8}, trend: prior.Constant, noise: physics.Noise{Std: 0.2}, receivers: sites,
		kernel: prior.Kernel{Family: prior.Exponential, Variance: 1, Length: []float64{3}},
	}
}

func counts(sources, receivers int) Constraints {
	return Constraints{Count: map[Kind]int{Source: sources, Receiver: receivers}}
}

func mustSearch(t fataler, p Problem, c Constraints, o Options) *Result {
	t.Helper()
	res, err := must(NewPlanner(p)).Search(context.Background(), c, o)
	if err != nil {
		t.Fatalf("search: %v", err)
	}
	return res
}

func scoreOf(t testing.TB, p Problem, items ...int) posterior.Criteria {
	return must(p.Score(t.Context(), items)).Criteria
}
