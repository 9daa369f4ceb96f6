// Command validation repeats the experiments of Saibaba and Kitanidis, and prints
// the tables of docs/validation.md.
//
//	go run ./bench/validation rays|wells|spectrum|rank|layouts
//
//nolint:forbidigo // A program of its own, whose tables are its output.
package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

func main() {
	experiments := map[string]func(context.Context){
		"rays": rays, "wells": wells, "spectrum": spectrum, "rank": rank, "layouts": layouts,
	}
	if len(os.Args) != 2 || experiments[os.Args[1]] == nil {
		fmt.Fprintln(os.Stderr, "usage: validation rays|wells|spectrum|rank|layouts")
		os.Exit(2)
	}
	experiments[os.Args[1]](context.Background())
}

// must ends the program on an error: every input is fixed here.
func must[T any](v T, err error) T {
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	return v
}

func header(titles ...string) {
	row(titles...)
	fmt.Println("|" + strings.Repeat("---|", len(titles)))
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

// A setup is a prior and a survey, with noise of 0.1% of the data at the mean.
type setup struct {
	posterior.Problem
	model physics.Model
}

func newSetup(ctx context.Context, grid *prior.Grid, kernel prior.Kernel, mean float64, model physics.Model) setup {
	s := setup{model: model}
	s.Prior = prior.Prior{
		Covariance: must(prior.Stationary(ctx, grid, kernel)),
		Drift:      must(prior.Drift(grid, prior.Constant)),
		Mean:       slices.Repeat([]float64{mean}, grid.Len()),
	}
	values, jacobian, err := model.Linearize(ctx, s.Prior.Mean)
	s.Jacobian = must(jacobian, err)
	for _, v := range values {
		s.NoiseStd = append(s.NoiseStd, 1e-3*v)
	}
	return s
}

func (s setup) score(ctx context.Context, o posterior.Options) posterior.Score {
	return must(must(posterior.New(ctx, s.Problem, posterior.Goal{}, o)).Score(ctx))
}

// A crosswell is the ray tomography, with 20 sources on its left side.
type crosswell struct {
	cells, receivers int
	nu, variance     float64
	clustered        bool // the sources span a quarter of the depth
}

func (c crosswell) setup(ctx context.Context) setup {
	grid := must(prior.NewGrid(nil, []float64{70, 40}, []int{c.cells, c.cells}))
	sources, margin := line(0, 1, 39, 20), 20/float64(c.receivers)
	if c.clustered {
		sources = line(0, 15, 25, 20)
	}
	kernel := prior.Kernel{Family: prior.Matern, Nu: c.nu, Variance: c.variance, Length: []float64{100}}
	return newSetup(ctx, grid, kernel, 5e-3, must(physics.Rays(grid, allPairs(sources, line(70, margin, 40-margin, c.receivers)))))
}

// aquifer is the hydraulic tomography, with 16 pumping and 64 observation wells.
func aquifer(ctx context.Context, cells int) setup {
	grid := must(prior.NewGrid(nil, []float64{100, 100}, []int{cells, cells}))
	kernel := prior.Kernel{Family: prior.Exponential, Variance: 1, Length: []float64{400}}
	survey := allPairs(square(20, 80, 4), square(11, 89, 8))
	return newSetup(ctx, grid, kernel, 0, must(physics.Darcy(grid, survey, physics.DarcyOptions{})))
}

func allPairs(sources, receivers []prior.Point) physics.Survey {
	return physics.Survey{Sources: sources, Receivers: receivers, Pairs: physics.PairRule{}.Pairs(2, sources, receivers)}
}

func line(x, from, to float64, count int) []prior.Point {
	sites := make([]prior.Point, count)
	for i := range sites {
		sites[i] = prior.Point{x, from + (to-from)*float64(i)/float64(count-1)}
	}
	return sites
}

func square(from, to float64, count int) (sites []prior.Point) {
	for _, at := range line(0, from, to, count) {
		sites = append(sites, line(at[1], from, to, count)...)
	}
	return sites
}
