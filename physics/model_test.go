package physics

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/operator/operatortest"
	"github.com/oed/oed/prior"
)

func TestMatrixIsItsEntries(t *testing.T) {
	m := operatortest.Block(rand.New(rand.NewPCG(1, 1)), 13, 29).Mat()
	operatortest.Conform(t, Matrix(m), m, 1e-13)
	operatortest.Conform(t, Matrix(m.T()), mat.DenseCopyOf(m.T()), 1e-13)
}

func TestSamplesInterpolateAndHoldPastTheCentres(t *testing.T) {
	multilinear := func(p prior.Point) float64 { return (p[0] - 99) * (2 - p[1]) * (3 + p[2]) }
	for _, cells := range [][]int{{5, 4}, {1, 3}, {4, 3, 5}, {2, 2, 1}} {
		g := must(prior.NewGrid([]float64{100, -5, 0}[:len(cells)], []float64{7, 3, 11}[:len(cells)], cells))
		field := make([]float64, g.Len())
		for i := range field {
			field[i] = multilinear(g.At(i))
		}
		lo, hi := g.Bounds()
		sites := append(randomSites(rand.New(rand.NewPCG(1, 1)), g, 50), lo, hi, g.At(1))
		values, _ := linearize(must(Samples(g, sites)), field)
		for i, site := range sites {
			for axis := range site {
				site[axis] = min(max(site[axis], g.At(0)[axis]), g.At(g.Len() - 1)[axis])
			}
			if want := multilinear(site); math.Abs(values[i]/want-1) > 1e-12 {
				t.Errorf("%v cells, at %v: got %g, want %g", cells, sites[i], values[i], want)
			}
		}
	}
}

func TestSamplesOfPointsAreExact(t *testing.T) {
	points := must(prior.NewPoints(2, []prior.Point{{0, 0}, {1, 2}}))
	sites := []prior.Point{{1, 2}, {5, 5}, {1, 2}}
	if values, _ := linearize(must(Samples(points.With(sites), sites)), []float64{7, 8, 9}); !slices.Equal(values, []float64{8, 9, 8}) {
		t.Errorf("got %v", values)
	}
	wantFaults(t, map[string]error{
		"site 2 at [5 5] is not a point": second(Samples(points, sites)),
		"site 2 at [5 5] is outside":     second(Samples(newGrid([]float64{2, 2}, 2, 2), sites)),
		"no site":                        second(Samples(points, nil)),
	})
}

func TestPairRule(t *testing.T) {
	for _, c := range []struct {
		rule     PairRule
		dim      int
		from, to prior.Point
		want     bool
	}{
		{PairRule{}, 2, prior.Point{}, prior.Point{}, false},
		{PairRule{}, 2, prior.Point{0.3, 1}, prior.Point{math.Nextafter(0.3, 1), 1}, false},
		{PairRule{}, 2, prior.Point{512000, 4210000}, prior.Point{512000, 4210000.001}, true},
		{PairRule{MinDistance: 0.3, MaxDistance: 0.3}, 2, prior.Point{1.1, 0}, prior.Point{1.4, 0}, true},
		{PairRule{MinDistance: 5.1}, 2, prior.Point{}, prior.Point{3, 4}, false},
		{PairRule{MaxDistance: 4.9}, 2, prior.Point{}, prior.Point{3, 4}, false},
		{PairRule{MaxAngle: 45}, 2, prior.Point{1.1, 0.1}, prior.Point{1.4, 0.4}, true},
		{PairRule{MaxAngle: 45}, 2, prior.Point{}, prior.Point{-3, -4}, false},
		{PairRule{MaxAngle: 45}, 3, prior.Point{}, prior.Point{3, 4, 5}, true},
		{PairRule{MaxAngle: 44}, 3, prior.Point{}, prior.Point{3, 4, 5}, false},
		{PairRule{MaxAngle: 90}, 2, prior.Point{}, prior.Point{0, 4}, true},
	} {
		if got := c.rule.Allows(c.dim, c.from, c.to); got != c.want {
			t.Errorf("%+v from %v to %v: got %v", c.rule, c.from, c.to, got)
		}
	}
	sites := []prior.Point{{0, 0}, {1, 0}}
	if got := (PairRule{}).Pairs(2, sites, append(sites, prior.Point{2, 0})); !slices.Equal(got, [][2]int{{0, 1}, {0, 2}, {1, 0}, {1, 2}}) {
		t.Errorf("got %v", got)
	}
}

func TestNoise(t *testing.T) {
	if got := must(Noise{Std: 3, Relative: 0.5}.StdOf([]float64{-8, 0})); !slices.Equal(got, []float64{5, 3}) {
		t.Errorf("got %v", got)
	}
	wantFaults(t, map[string]error{
		"noise: the noise is zero":   second(Noise{}.StdOf([]float64{1})),
		"measurement 2 is zero":      second(Noise{Relative: 1}.StdOf([]float64{1, 0})),
		"noise.std: must be":         second(Noise{Std: -1}.StdOf([]float64{1})),
		"noise.relative: must be":    second(Noise{Relative: math.NaN()}.StdOf([]float64{1})),
		"value is +Inf, is not fini": second(Noise{Relative: 1}.StdOf([]float64{math.Inf(1)})),
	})
}

func TestSidesReadBack(t *testing.T) {
	var got Side
	for side := XMin; side <= ZMax; side++ {
		if err := got.UnmarshalText(must(side.MarshalText())); err != nil || got != side {
			t.Errorf("%v came back as %v, %v", side, got, err)
		}
	}
	if err := got.UnmarshalText([]byte("top")); err == nil {
		t.Error("top is a side")
	}
}

// flawed is h(s) = (s₀², s₀s₁) with a Jacobian whose parts a test can spoil.
type flawed struct {
	rows            int
	forward, back   func(dst, x *mat.Dense)
	selected        prior.Operator
	changesTheField bool
}

func (f *flawed) Linearize(_ context.Context, s []float64) ([]float64, prior.Operator, error) {
	values := []float64{s[0] * s[0], s[0] * s[1]}
	if f.changesTheField {
		s[0]++
	}
	return values, f, nil
}
func (f *flawed) Dims() (int, int)                 { return f.rows, 2 }
func (f *flawed) Apply(dst, x *mat.Dense)          { f.forward(dst, x) }
func (f *flawed) ApplyTranspose(dst, y *mat.Dense) { f.back(dst, y) }
func (f *flawed) Rows(rows []int) prior.Operator   { return Rows(f.selected, rows) }

func TestCheckSaysWhatIsOff(t *testing.T) {
	right, wrong := Matrix(mat.NewDense(2, 2, []float64{6, 0, 5, 3})), Matrix(mat.NewDense(2, 2, []float64{6, 0, 5, 3.1}))
	for want, spoil := range map[string]func(*flawed){
		"":                  func(*flawed) {},
		"Jacobian is 3×2":   func(f *flawed) { f.rows = 3 },
		"changed the field": func(f *flawed) { f.changesTheField = true },
		"not the adjoint":   func(f *flawed) { f.back = right.Apply },
		"Rows([1 0 0 1])":   func(f *flawed) { f.selected = wrong },
		"must overwrite":    func(f *flawed) { f.forward = func(dst, x *mat.Dense) { dst.Add(dst, x) } },
		"for measurement 2": func(f *flawed) { f.forward, f.back, f.selected = wrong.Apply, wrong.ApplyTranspose, wrong },
		"that column alone": func(f *flawed) {
			f.forward = func(dst, x *mat.Dense) { dst.Apply(func(i, _ int, _ float64) float64 { return x.At(i, 0) }, x) }
		},
	} {
		model := &flawed{rows: 2, forward: right.Apply, back: right.ApplyTranspose, selected: right}
		spoil(model)
		err := Check(t.Context(), model, []float64{3, 5}, 1)
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
