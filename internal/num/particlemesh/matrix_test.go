package particlemesh

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/hmatrix"
	"github.com/oed/oed/internal/num/piecewise"
)

func matern(q float64) float64 { return (1 + math.Sqrt(3*q)) * math.Exp(-math.Sqrt(3*q)) }

func exponential(q float64) float64 { return math.Exp(-math.Sqrt(q)) }

func scatter(count int, size hmatrix.Point) []hmatrix.Point {
	rng, points := rand.New(rand.NewPCG(1, 2)), make([]hmatrix.Point, count)
	for i := range points {
		for axis, extent := range size {
			points[i][axis] = 7 + extent*rng.Float64()
		}
	}
	points[1] = points[0]
	return points
}

func build(t *testing.T, points []hmatrix.Point, f func(float64) float64, o hmatrix.Options) *Matrix {
	m, err := New(t.Context(), points, hmatrix.Kernel{Table: piecewise.New(f, 1)}, o)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestProductsMeetTheTolerance(t *testing.T) {
	for name, c := range map[string]struct {
		size      hmatrix.Point
		kernel    func(float64) float64
		tolerance float64
	}{
		"cube": {hmatrix.Point{1.5, 1, 2}, matern, 1e-6}, "section": {hmatrix.Point{3, 0, 2}, matern, 1e-8},
		"rough plane": {hmatrix.Point{2, 1}, exponential, 1e-6},
	} {
		points := scatter(5000, c.size)
		m := build(t, points, c.kernel, hmatrix.Options{Tolerance: c.tolerance, Budget: 1e9})
		if m == nil {
			t.Errorf("%s: no matrix", name)
			continue
		}
		x, rng := dense.New(len(points), width+1), rand.New(rand.NewPCG(3, 4))
		for i := range x.Data {
			x.Data[i] = rng.NormFloat64()
		}
		got, alone := x.Clone(), x.Clone()
		m.Apply(got, got)
		threads := runtime.GOMAXPROCS(1)
		m.Apply(alone, x)
		if runtime.GOMAXPROCS(threads); !slices.Equal(got.Data, alone.Data) {
			t.Errorf("%s: one thread gives another product", name)
		}
		var missed, whole float64
		for i := 0; i < len(points); i += 100 {
			want := make([]float64, x.Cols)
			for j := range points {
				floats.AddScaled(want, c.kernel(squaredDistance(&points[i], &points[j])), x.Row(j))
			}
			missed, whole = math.Hypot(missed, floats.Distance(want, got.Row(i), 2)), math.Hypot(whole, floats.Norm(want, 2))
		}
		if !(missed < c.tolerance*whole) {
			t.Errorf("%s: the error is %g", name, missed/whole)
		}
	}
}

func TestUnsuitablePointsGetNoMatrix(t *testing.T) {
	ample := hmatrix.Options{Tolerance: 1e-8, Budget: 1e9}
	for name, m := range map[string]*Matrix{
		"short length": build(t, scatter(2000, hmatrix.Point{100, 100}), exponential, ample),
		"clump":        build(t, append(scatter(2000, hmatrix.Point{0.01, 0.01}), hmatrix.Point{8, 8, 7}), matern, ample),
		"line":         build(t, scatter(2000, hmatrix.Point{0, 1}), matern, ample),
		"no memory":    build(t, scatter(2000, hmatrix.Point{1, 1}), matern, hmatrix.Options{Tolerance: 1e-8, Budget: 1e5}),
	} {
		if m != nil {
			t.Errorf("%s: got a matrix", name)
		}
	}
}
