package physics

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/operator/operatortest"
	"github.com/oed/oed/prior"
)

func TestTilesHaveTheJacobianOfTheStencils(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for _, c := range []struct {
		grid    *prior.Grid
		options DarcyOptions
		std     float64
	}{
		{newGrid([]float64{100, 80}, 151, 130), DarcyOptions{Rate: -2}, 0},
		{newGrid([]float64{100, 30}, 200, 90), DarcyOptions{NoFlow: []Side{XMin, YMax}, Leakance: 1e-3}, 2},
		{newGrid([]float64{100, 100}, 110, 110), DarcyOptions{Extend: 300}, 0.5},
		{newGrid([]float64{100, 100, 2}, 80, 70, 3), DarcyOptions{NoFlow: []Side{ZMin, ZMax}}, 1},
	} {
		survey := allPairs(c.grid, randomSites(rng, c.grid, 45), randomSites(rng, c.grid, 40))
		survey.Pairs = append(survey.Pairs[7:], survey.Pairs[50])
		_, exact := linearize(must(Darcy(c.grid, survey, c.options)), roughField(rng, c.grid.Len(), -3, c.std))
		tiles := must(operator.Compress(t.Context(), exact, 1e-5, 1e9))
		if tiles == nil {
			t.Fatalf("%v cells are not tiled", c.grid.Cells())
		}
		rows := []int{700, 3, 3, 41, 0}
		sameProducts(t, rng, tiles, exact, 1e-4)
		sameProducts(t, rng, operator.Rows(tiles, rows), operator.Rows(exact, rows), 1e-4)

		owners := make([]int32, c.grid.Len())
		for cell := range owners {
			owners[cell] = int32(cell / 50 % 20)
		}
		merged := func(op prior.Operator) dense.Matrix {
			entries, _ := operator.Entries(must(operator.Merge(t.Context(), op, owners, 20, 1e9)))
			return entries
		}
		operatortest.Near(t, "merged columns", merged(tiles).Mat(), merged(exact).Mat(), 1e-4)
		if must(operator.Compress(t.Context(), exact, 1e-5, 1e6)) != nil {
			t.Error("the tiles exceed their memory")
		}
	}
}

func TestTilesGiveOneResultAtAnyThreads(t *testing.T) {
	rng, g := rand.New(rand.NewPCG(9, 10)), newGrid([]float64{100, 100}, 140, 140)
	_, exact := linearize(must(Darcy(g, allPairs(g, randomSites(rng, g, 30), randomSites(rng, g, 30)), DarcyOptions{})), make([]float64, g.Len()))
	x := roughField(rng, g.Len(), 0, 1)
	product := func(threads int) []float64 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		return apply(must(operator.Compress(t.Context(), exact, 1e-4, 1e9)), x, 900)
	}
	if !slices.Equal(product(1), product(5)) {
		t.Error("the products differ")
	}
}
