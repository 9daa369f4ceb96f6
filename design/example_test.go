package design_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/design"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// section returns a vertical section of 30 by 20 m, and a prior on it.
func section(ctx context.Context) (*prior.Grid, prior.Prior) {
	grid := must(prior.NewGrid([]float64{0, 0}, []float64{30, 20}, []int{30, 20}))
	kernel := prior.Kernel{Family: prior.Matern, Nu: 1.5, Variance: 1, Length: []float64{10, 5}}
	return grid, prior.Prior{
		Covariance: must(prior.Stationary(ctx, grid, kernel)),
		Drift:      must(prior.Drift(grid, prior.Constant)),
	}
}

// Choose 2 of 6 sources in one well and 3 of 6 receivers in another.
func ExamplePlanner_Search() {
	ctx := context.Background()
	grid, belief := section(ctx)

	var survey physics.Survey
	for _, depth := range []float64{1, 4, 7, 11, 15, 18} {
		survey.Sources = append(survey.Sources, prior.Point{0, depth})
		survey.Receivers = append(survey.Receivers, prior.Point{30, depth + 1})
	}
	survey.Pairs = physics.PairRule{}.Pairs(2, survey.Sources, survey.Receivers)
	_, jacobian, err := must(physics.Rays(grid, survey)).Linearize(ctx, make([]float64, grid.Len()))
	if err != nil {
		log.Fatal(err)
	}

	pool := design.Pool{Jacobians: []prior.Operator{jacobian}, NoiseStd: slices.Repeat([]float64{0.5}, len(survey.Pairs))}
	for _, at := range survey.Sources {
		pool.Items = append(pool.Items, design.Item{Kind: design.Source, At: at})
	}
	for _, at := range survey.Receivers {
		pool.Items = append(pool.Items, design.Item{Kind: design.Receiver, At: at})
	}
	for _, pair := range survey.Pairs {
		pool.Needs = append(pool.Needs, [2]int{pair[0], len(survey.Sources) + pair[1]})
	}

	planner := must(design.NewPlanner(design.Problem{Prior: belief, Pool: pool}))
	counts := map[design.Kind]int{design.Source: 2, design.Receiver: 3}
	result := must(planner.Search(ctx, design.Constraints{Count: counts}, design.Options{Criterion: posterior.A}))
	for _, i := range slices.Sorted(slices.Values(result.Best.Items)) {
		fmt.Printf("%v at %g m\n", pool.Items[i].Kind, pool.Items[i].At[1])
	}
	fmt.Printf("mean variance %.3f, proven optimal: %t\n", result.Best.Score.Criteria.A, result.Proven)
	// Output:
	// source at 4 m
	// source at 18 m
	// receiver at 2 m
	// receiver at 12 m
	// receiver at 19 m
	// mean variance 0.390, proven optimal: true
}

// gravity is a user's own physics: the vertical pull of each cell's density on
// stations. Any type with these three methods is a Jacobian.
type gravity struct {
	grid     *prior.Grid
	stations []prior.Point
}

func (g gravity) Dims() (rows, cols int) { return len(g.stations), g.grid.Len() }

func (g gravity) pull(station, cell int) float64 {
	from, to := g.stations[station], g.grid.At(cell)
	across, down := to[0]-from[0], to[1]-from[1]
	return down / (across*across + down*down)
}

// Apply gives the readings of a block of fields, a field per column.
func (g gravity) Apply(readings, fields *mat.Dense) {
	readings.Zero()
	for station := range g.stations {
		for cell := range g.grid.Len() {
			floats.AddScaled(readings.RawRowView(station), g.pull(station, cell), fields.RawRowView(cell))
		}
	}
}

// ApplyTranspose is the adjoint of Apply.
func (g gravity) ApplyTranspose(fields, readings *mat.Dense) {
	fields.Zero()
	for station := range g.stations {
		for cell := range g.grid.Len() {
			floats.AddScaled(fields.RawRowView(cell), g.pull(station, cell), readings.RawRowView(station))
		}
	}
}

// gravityProblem offers stations every 3 m on the surface, dearer to the east.
func gravityProblem(ctx context.Context) design.Problem {
	grid, belief := section(ctx)
	model := gravity{grid: grid}
	var pool design.Pool
	for i := range 11 {
		at := prior.Point{3 * float64(i), 0}
		model.stations = append(model.stations, at)
		pool.Items = append(pool.Items, design.Item{Name: fmt.Sprintf("x=%g", at[0]), Kind: design.Receiver, At: at, Cost: 100 + 10*at[0]})
		pool.Needs = append(pool.Needs, [2]int{i, i})
		pool.NoiseStd = append(pool.NoiseStd, 0.5)
	}
	pool.Jacobians = []prior.Operator{model}
	if err := physics.Check(ctx, physics.Linear(model), make([]float64, grid.Len()), 1); err != nil {
		log.Fatal(err)
	}
	return design.Problem{Prior: belief, Pool: pool}
}

// Spend a budget on gravity stations, with physics that the library does not have.
func Example_ownPhysics() {
	ctx := context.Background()
	problem := gravityProblem(ctx)
	result := must(must(design.NewPlanner(problem)).Search(ctx, design.Constraints{Budget: 800, MinSpacing: 5}, design.Options{}))
	for _, step := range result.Curve[1:] {
		if !step.Beyond {
			fmt.Printf("%s: cost %g, mean variance %.3f\n", problem.Pool.Items[step.Added[0]].Name, step.Cost, step.Value)
		}
	}
	// Output:
	// x=0: cost 100, mean variance 0.809
	// x=21: cost 410, mean variance 0.632
	// x=6: cost 570, mean variance 0.574
	// x=12: cost 790, mean variance 0.546
}

// With two stations measured already, which should come next?
func ExampleRank() {
	ctx := context.Background()
	problem := gravityProblem(ctx)
	problem.Pool.Items[1].Fixed, problem.Pool.Items[3].Fixed = true, true
	ranking := must(design.Rank(ctx, problem, design.RankOptions{Criterion: posterior.A}))
	for _, c := range ranking.Candidates[:3] {
		fmt.Printf("%s gains %.3f\n", problem.Pool.Items[c.Index].Name, c.Gain)
	}
	// Output:
	// x=30 gains 0.138
	// x=27 gains 0.129
	// x=24 gains 0.127
}
