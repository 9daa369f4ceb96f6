package surrogate_test

import (
	"testing"

	"github.com/oed/oed/internal/infer/reference"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
	"github.com/oed/oed/surrogate"
)

// crosswell is a pool of 40 sources by 80 receivers on 128² cells.
func crosswell(b *testing.B) (posterior.Problem, posterior.Goal) {
	grid := must(prior.NewGrid([]float64{0, 0}, []float64{70, 40}, []int{128, 128}))
	var survey physics.Survey
	for i := range 40 {
		survey.Sources = append(survey.Sources, prior.Point{0, 0.5 + float64(i)})
		survey.Receivers = append(survey.Receivers, prior.Point{70, 0.5 + float64(i)}, prior.Point{1.5 + 1.7*float64(i), 0})
		for j := range 80 {
			survey.Pairs = append(survey.Pairs, [2]int{i, j})
		}
	}
	mean, goal := make([]float64, grid.Len()), posterior.Goal{Weights: make([]float64, grid.Len())}
	for i := range mean {
		if mean[i] = 5e-3 * 0.002; grid.At(i)[0] > 25 && grid.At(i)[0] < 60 && grid.At(i)[1] > 8 && grid.At(i)[1] < 26 {
			goal.Weights[i] = 1
		}
	}
	noise, jacobian, err := must(physics.Rays(grid, survey)).Linearize(b.Context(), mean)
	if err != nil {
		b.Fatal(err)
	}
	kernel := prior.Kernel{Family: prior.Matern, Nu: 1.5, Variance: 2.5e-7, Length: []float64{20, 8}}
	p := prior.Prior{Covariance: must(prior.Stationary(b.Context(), grid, kernel)), Drift: must(prior.Drift(grid, prior.Constant))}
	return posterior.Problem{Prior: p, Jacobian: jacobian, NoiseStd: noise}, goal
}

// swaps returns a layout of 10 sources by 20 receivers, and the moves that
// replace one of its sources by each of the other 30.
func swaps(shift int) (base []int, moves []surrogate.Move) {
	var drop []int
	for source := range 40 {
		var rows []int
		for receiver := shift % 4; receiver < 80; receiver += 4 {
			rows = append(rows, 80*source+receiver)
		}
		if source%4 == 0 {
			base, drop = append(base, rows...), rows
		} else {
			moves = append(moves, surrogate.Move{Add: rows})
		}
	}
	for i := range moves {
		moves[i].Drop = drop
	}
	return base, moves
}

// BenchmarkSwaps gives the time for each move, on a new base, on the last one, and by rebuilding.
func BenchmarkSwaps(b *testing.B) {
	pool, goal := crosswell(b)
	model := must(surrogate.New(b.Context(), pool, goal, surrogate.Options{}))
	base, moves := swaps(0)
	for _, criterion := range reference.All() {
		scorer := must(model.Scorer(b.Context(), criterion, base...))
		for step, name := range []string{"same base", "new base"} {
			b.Run(criterion.String()+"/"+name, func(b *testing.B) {
				for shift := 0; b.Loop(); shift += step {
					base, moves := swaps(shift)
					scorer.Best(base, moves, scorer.Score(base, []surrogate.Move{{}})[0])
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(moves)), "ns/move")
			})
		}
		b.Run(criterion.String()+"/rebuild", func(b *testing.B) {
			rows := rowsAfter(base, moves[0])
			part := posterior.Problem{Prior: pool.Prior, Jacobian: operator.Rows(pool.Jacobian, rows), NoiseStd: operator.Pick(pool.NoiseStd, rows)}
			for b.Loop() {
				must(must(posterior.New(b.Context(), part, goal, posterior.Options{})).Value(b.Context(), criterion))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N), "ns/move")
		})
	}
}
