package physics

import (
	"context"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// must turns an error that a test does not expect into a panic.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func newGrid(size []float64, cells ...int) *prior.Grid {
	return must(prior.NewGrid(make([]float64, len(size)), size, cells))
}

func linearize(m Model, field []float64) ([]float64, prior.Operator) {
	values, jacobian, err := m.Linearize(context.Background(), field)
	return values, must(jacobian, err)
}

func allPairs(g *prior.Grid, sources, receivers []prior.Point) Survey {
	return Survey{sources, receivers, PairRule{}.Pairs(g.Dim(), sources, receivers)}
}

func randomSites(rng *rand.Rand, g *prior.Grid, n int) []prior.Point {
	lo, hi := g.Bounds()
	sites := make([]prior.Point, n)
	for i := range sites {
		for axis := range g.Dim() {
			sites[i][axis] = lo[axis] + rng.Float64()*(hi[axis]-lo[axis])
		}
	}
	return sites
}

func roughField(rng *rand.Rand, n int, mean, std float64) []float64 {
	field := make([]float64, n)
	for i := range field {
		field[i] = mean + std*rng.NormFloat64()
	}
	return field
}

func second[T any](_ T, err error) error { return err }

// wantFaults checks that each error is a mistake in the input that says its key.
func wantFaults(t *testing.T, errs map[string]error) {
	t.Helper()
	for want, err := range errs {
		if !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an input error with %q", err, want)
		}
	}
}
