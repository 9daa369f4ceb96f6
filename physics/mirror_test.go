package physics

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/prior"
)

// bySolver returns a model's aquifer at a uniform ln K, and the drawdown that a solver gives.
func bySolver(t *testing.T, m Model, logK float64) (*darcy, *aquifer, dense.Matrix) {
	d := m.(*darcy)
	a := must(newAquifer(d.basin, slices.Repeat([]float64{logK}, d.basin.len())))
	sites, _ := d.weights.Dims()
	drawdown := dense.New(sites, a.len())
	must((&pumping{aquifer: a, sites: d.weights, methods: d.methods}).solve(t.Context(), d.leakance, drawdown))
	return d, a, drawdown
}

func TestImagesSolveTheFlowEquation(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, g := range []*prior.Grid{newGrid([]float64{100, 30}, 70, 61), newGrid([]float64{40, 30, 6}, 23, 19, 10), newGrid([]float64{40, 1, 6}, 90, 1, 50)} {
		lo, hi := g.Bounds()
		survey := allPairs(g, []prior.Point{lo, hi}, randomSites(rng, g, 2))
		for trial := range 12 {
			o := DarcyOptions{Leakance: float64(1-trial%2) * 1e-3}
			for side := range Side(2 * g.Dim()) {
				if trial == 0 || side != Side(trial%(2*g.Dim())) && rng.IntN(2) == 0 {
					o.NoFlow = append(o.NoFlow, side)
				}
			}
			d, a, want := bySolver(t, must(Darcy(g, survey, o)), -2)
			got := dense.New(want.Rows, want.Cols)
			if err := newImages(a, o.Leakance).fill(t.Context(), d.weights, got); err != nil {
				t.Fatal(err)
			}
			largest := slices.Max(want.Data)
			for i, v := range want.Data {
				if !(math.Abs(got.Data[i]-v) <= 1e-8*largest) {
					t.Fatalf("%v cells with %+v: drawdown %d is %g, want %g", g.Cells(), o, i, got.Data[i], v)
				}
			}
		}
	}
}

func TestFaintDrawdownIsLeftToTheSolver(t *testing.T) {
	g := newGrid([]float64{100, 100}, 70, 70)
	m := must(Darcy(g, allPairs(g, []prior.Point{{10, 50}}, []prior.Point{{90, 50}}), DarcyOptions{Leakance: 0.3}))
	d, _, drawdown := bySolver(t, m, 0)
	want := valueAt(drawdown.Row(0), d.weights, 1, 1)
	if got, _ := linearize(m, make([]float64, g.Len())); want > 1e-17 || math.Abs(got[0]-want) > 1e-10*want {
		t.Errorf("the drawdown is %g, want %g", got[0], want)
	}
}
