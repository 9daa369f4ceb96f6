package physics

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/prior"
)

func well(x float64, n int) []prior.Point {
	sites := make([]prior.Point, n)
	for i := range sites {
		sites[i] = prior.Point{x, 40 * (float64(i) + 0.4) / float64(n)}
	}
	return sites
}

func benchmarkModel(b *testing.B, g *prior.Grid, build func() (Model, error)) {
	field := make([]float64, g.Len())
	b.Run("linearize", func(b *testing.B) {
		for b.Loop() {
			linearize(must(build()), field)
		}
	})
	_, jacobian := linearize(must(build()), field)
	benchmarkProducts(b, jacobian)
	if tiles := must(operator.Compress(b.Context(), jacobian, 1e-4, 1e9)); tiles != nil {
		b.Run("tiles", func(b *testing.B) { benchmarkProducts(b, tiles) })
	}
}

func benchmarkProducts(b *testing.B, jacobian prior.Operator) {
	rows, cols := jacobian.Dims()
	for _, width := range []int{1, 16} {
		rng := rand.New(rand.NewPCG(1, 1))
		x := dense.Shape(cols, width, roughField(rng, cols*width, 0, 1)).Mat()
		y := dense.New(rows, width).Mat()
		b.Run(fmt.Sprint("apply/", width), func(b *testing.B) {
			for b.Loop() {
				jacobian.Apply(y, x)
			}
		})
		b.Run(fmt.Sprint("transpose/", width), func(b *testing.B) {
			for b.Loop() {
				jacobian.ApplyTranspose(x, y)
			}
		})
	}
}

func BenchmarkRays(b *testing.B) {
	for _, c := range []struct{ cells, sources, receivers int }{{128, 40, 80}, {128, 200, 200}, {1024, 20, 50}} {
		b.Run(fmt.Sprintf("%d²×%d", c.cells, c.sources*c.receivers), func(b *testing.B) {
			g := newGrid([]float64{70, 40}, c.cells, c.cells)
			s := allPairs(g, well(0, c.sources), well(70, c.receivers))
			benchmarkModel(b, g, func() (Model, error) { return Rays(g, s) })
		})
	}
}

func BenchmarkDarcy(b *testing.B) {
	for _, c := range []struct {
		name               string
		grid               *prior.Grid
		sources, receivers int
	}{
		{"pool", newGrid([]float64{100, 100}, 64, 64), 25, 100},
		{"paper", newGrid([]float64{100, 100}, 401, 401), 16, 64},
		{"3-D", newGrid([]float64{100, 100, 20}, 60, 60, 30), 50, 50},
	} {
		b.Run(c.name, func(b *testing.B) {
			rng := rand.New(rand.NewPCG(1, 1))
			s := allPairs(c.grid, randomSites(rng, c.grid, c.sources), randomSites(rng, c.grid, c.receivers))
			benchmarkModel(b, c.grid, func() (Model, error) { return Darcy(c.grid, s, DarcyOptions{}) })
		})
	}
}
