package hmatrix

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/piecewise"
)

type shape struct {
	name string
	of   func(r float64) float64
	kink float64
}

var (
	exponential = shape{"exponential", func(r float64) float64 { return math.Exp(-r) }, 0}
	gaussian    = shape{"gaussian", func(r float64) float64 { return math.Exp(-r * r / 2) }, 0}
	spherical   = shape{"spherical", func(r float64) float64 { r = min(r, 1); return 1 - 1.5*r + 0.5*r*r*r }, 1}
)

func (s shape) kernel() Kernel {
	return Kernel{piecewise.New(func(q float64) float64 { return s.of(math.Sqrt(q)) }, 1), s.kink}
}

// A cloud draws one point, given those before it.
type cloud func(rng *rand.Rand, before []Point) Point

var clouds = map[string]cloud{
	"square": func(rng *rand.Rand, _ []Point) Point { return Point{rng.Float64(), rng.Float64()} },
	"cube":   func(rng *rand.Rand, _ []Point) Point { return Point{rng.Float64(), rng.Float64(), rng.Float64()} },
	"lattice": func(_ *rand.Rand, before []Point) Point {
		return Point{float64(len(before)%50) / 50, float64(len(before)/50) / 50}
	},
	"crystal": func(_ *rand.Rand, before []Point) Point {
		n := len(before)
		return Point{float64(n%20) / 20, float64(n/20%20) / 20, float64(n/400) / 20}
	},
	"boreholes": func(rng *rand.Rand, _ []Point) Point {
		return Point{float64(rng.IntN(3)) / 3, float64(rng.IntN(2)) / 2, rng.Float64()}
	},
	"repeats": func(rng *rand.Rand, before []Point) Point {
		if len(before) > 0 && rng.IntN(10) > 0 {
			return before[rng.IntN(len(before))]
		}
		return Point{rng.Float64(), rng.Float64()}
	},
	"clumps": func(rng *rand.Rand, _ []Point) Point {
		spread, centre := math.Pow(1e-4, rng.Float64()), float64(rng.IntN(3))/3
		return Point{centre + spread*rng.NormFloat64(), centre*centre + spread*rng.NormFloat64()}
	},
}

func (c cloud) points(n int, size float64) []Point {
	rng, points := rand.New(rand.NewPCG(1, 2)), make([]Point, 0, n)
	for range n {
		points = append(points, c(rng, points))
	}
	for i := range points {
		floats.Scale(size, points[i][:])
	}
	return points
}

func randomBlock(rows, cols int) dense.Matrix {
	rng, x := rand.New(rand.NewPCG(3, 4)), dense.New(rows, cols)
	for i := range x.Data {
		x.Data[i] = rng.NormFloat64()
	}
	return x
}

func build(t testing.TB, points []Point, s shape, o Options) *Matrix {
	m, err := New(t.Context(), points, s.kernel(), o)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// productError returns the relative error in some rows of a product with a
// random block, which estimates that of the matrix in the Frobenius norm.
func productError(m *Matrix, points []Point, s shape, rows int) float64 {
	x := randomBlock(len(points), 4)
	got := x.Clone()
	m.Apply(got, got)
	var miss, norm float64
	for i := 0; i < len(points); i += len(points)/rows + 1 {
		want := make([]float64, x.Cols)
		for j := range points {
			floats.AddScaled(want, s.of(math.Sqrt(squaredDistance(&points[i], &points[j]))), x.Row(j))
		}
		miss, norm = math.Hypot(miss, floats.Distance(got.Row(i), want, 2)), math.Hypot(norm, floats.Norm(want, 2))
	}
	return miss / norm
}

func TestProductsMeetTheTolerance(t *testing.T) {
	for name, c := range clouds {
		for _, s := range []shape{exponential, gaussian, spherical} {
			for _, size := range []float64{0.1, 2, 40} {
				points := c.points(1800, size)
				m := build(t, points, s, Options{Tolerance: 1e-8, Budget: 1e9})
				if miss := productError(m, points, s, 300); !(miss <= 1e-8) {
					t.Errorf("%s on %s of size %g: the error is %g", s.name, name, size, miss)
				}
			}
		}
	}
}

func TestSeparableKernelOnLinesOfPoints(t *testing.T) {
	for name, size := range map[string]float64{"lattice": 2, "boreholes": 8} {
		points := clouds[name].points(30_000, size)
		m := build(t, points, gaussian, Options{Tolerance: 1e-8})
		if miss := productError(m, points, gaussian, 200); !(miss <= 1e-8) {
			t.Errorf("%s: the error is %g", name, miss)
		}
	}
}

func TestNoToleranceIsExact(t *testing.T) {
	for _, n := range []int{1, 2, 257, 1500} {
		points := clouds["cube"].points(n, 2)
		if miss := productError(build(t, points, spherical, Options{Budget: 1e9}), points, spherical, 100); !(miss < 1e-14) {
			t.Errorf("%d points: the error is %g", n, miss)
		}
	}
}

func TestStorageGrowsFarSlowerThanTheSquare(t *testing.T) {
	bytes := func(n int) float64 {
		return build(t, clouds["square"].points(n, 5), exponential, Options{Tolerance: 1e-8, Budget: 1e9}).Bytes()
	}
	if ratio := bytes(12000) / bytes(3000); ratio > 7 {
		t.Errorf("four times the points take %.1f times the memory", ratio)
	}
}

func TestBudgetChangesMemoryAndNotResults(t *testing.T) {
	for _, s := range []shape{exponential, gaussian, spherical} {
		points, x := clouds["square"].points(3000, 2), randomBlock(3000, 19)
		roomy := build(t, points, s, Options{Tolerance: 1e-8, Budget: 1e9})
		tight := build(t, points, s, Options{Tolerance: 1e-8})
		want, got := dense.New(3000, 19), dense.New(3000, 19)
		roomy.Apply(want, x)
		tight.Apply(got, x)
		change := floats.Distance(got.Data, want.Data, 2) / floats.Norm(want.Data, 2)
		if tight.Bytes() > roomy.Bytes()/4 || !(change < 1e-13) {
			t.Errorf("%s: %g bytes instead of %g change the product by %g", s.name, tight.Bytes(), roomy.Bytes(), change)
		}
	}
}

func TestDistancesEqualTheirPlainTwin(t *testing.T) {
	points := clouds["cube"].points(14, 1)
	for n := range points {
		got, want := make([]float64, len(points)), make([]float64, len(points))
		distances(got, &points[n], points[:n])
		if distancesPlain(want, &points[n], points[:n]); !floats.EqualApprox(got, want, 1e-15) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestSetUpStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := New(ctx, clouds["square"].points(1000, 1), exponential.kernel(), Options{Tolerance: 1e-8})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkScaling times the set-up and a product of 4 vectors, beside the same
// product from the kernel's entries, which is extrapolated from some rows.
func BenchmarkScaling(b *testing.B) {
	for _, n := range []int{20_000, 50_000, 100_000, 200_000} {
		points, x, dst := clouds["square"].points(n, 5), randomBlock(n, 4), dense.New(n, 4)
		options := Options{Tolerance: 1e-8, Budget: 4e9}
		b.Run(fmt.Sprint(n, "/setup"), func(b *testing.B) {
			for b.Loop() {
				build(b, points, exponential, options)
			}
			b.ReportMetric(perMLogM(b, n), "ns/(m·log₂m)")
		})
		b.Run(fmt.Sprint(n, "/product"), func(b *testing.B) {
			m := build(b, points, exponential, options)
			m.Apply(dst, x)
			for b.Loop() {
				m.Apply(dst, x)
			}
			b.ReportMetric(perMLogM(b, n), "ns/(m·log₂m)")
			b.ReportMetric(m.Bytes()/1e6, "MB")
			b.ReportMetric(productError(m, points, exponential, 100)*1e9, "error/1e-9")
		})
		b.Run(fmt.Sprint(n, "/direct"), func(b *testing.B) {
			const rows = 2048
			k, entries := exponential.kernel(), dense.New(32, n)
			for b.Loop() {
				for lo := 0; lo < rows; lo += entries.Rows {
					k.Fill(entries, points[lo:lo+entries.Rows], points)
					dense.Gemm(dense.N, dense.N, 1, entries, x, 0, dst.RowRange(lo, lo+entries.Rows))
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)*float64(n)/rows, "ns/op")
		})
	}
}

func perMLogM(b *testing.B, m int) float64 {
	return float64(b.Elapsed()) / float64(b.N) / (float64(m) * math.Log2(float64(m)))
}
