package fft

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/simd"
)

// entry is an exponential correlation, whose axes are sheared if it is rotated.
func entry(x, y, z int, rotated bool) float64 {
	u, v, w := float64(x)/9, float64(y)/5, float64(z)/3
	if rotated {
		u += v / 2
	}
	return math.Exp(-math.Sqrt(u*u + v*v + w*w))
}

func testStencil(cells [3]int, rotated bool) Stencil {
	return Stencil{Cells: cells, Rotated: rotated, Row: func(dst []float64, y, z int) {
		for x := range dst {
			dst[x] = entry(x, y, z, rotated)
		}
	}}
}

type fataler interface{ Fatalf(string, ...any) }

func build(t fataler, s Stencil, level simd.Level) *Toeplitz {
	m, err := newAt(context.Background(), s, level)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return m
}

func noise(n int) []float64 {
	rng, values := rand.New(rand.NewPCG(1, uint64(n))), make([]float64, n)
	for i := range values {
		values[i] = rng.NormFloat64()
	}
	return values
}

func randomBlock(rows, cols int) dense.Matrix { return dense.Shape(rows, cols, noise(rows*cols)) }

// checkProduct compares some rows of got, the corners among them, with sums.
func checkProduct(t fataler, s Stencil, got, x dense.Matrix) {
	nx, ny := s.Cells[0], s.Cells[1]
	rng := rand.New(rand.NewPCG(2, 3))
	for _, i := range []int{0, nx - 1, x.Rows - nx, x.Rows - 1, rng.IntN(x.Rows), rng.IntN(x.Rows), rng.IntN(x.Rows)} {
		want := make([]float64, x.Cols)
		for j := range x.Rows {
			floats.AddScaled(want, entry(i%nx-j%nx, i/nx%ny-j/nx%ny, i/nx/ny-j/nx/ny, s.Rotated), x.Row(j))
		}
		if !floats.EqualApprox(got.Row(i), want, 1e-12) {
			t.Fatalf("grid %v, row %d: got %v, want %v", s.Cells, i, got.Row(i), want)
		}
	}
}

func TestProductEqualsSum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cells := [3]int{rapid.IntRange(1, 45).Draw(t, "x"), rapid.IntRange(1, 30).Draw(t, "y"), rapid.IntRange(1, 7).Draw(t, "z")}
		s := testStencil(cells, rapid.Bool().Draw(t, "rotated"))
		m := build(t, s, rapid.SampledFrom(simd.Levels()).Draw(t, "level"))
		// Products of other widths leave their traces in the work space.
		for _, width := range rapid.SliceOfN(rapid.IntRange(1, 19), 2, 2).Draw(t, "widths") {
			margin := rapid.IntRange(0, 2).Draw(t, "margin")
			whole := randomBlock(m.Len(), width+margin)
			before := whole.Clone()
			block := whole.ColRange(margin, margin+width)
			m.Apply(block, block)
			checkProduct(t, s, block, before.ColRange(margin, margin+width))
			for j := range margin {
				if !slices.Equal(whole.Col(j), before.Col(j)) {
					t.Fatalf("column %d beside the block changed", j)
				}
			}
		}
	})
}

func TestEverySizeOnEveryAxis(t *testing.T) {
	sizes := map[int]int{}
	for n := 1; n <= 2100; n++ {
		sizes[sizeOf(radices(n))] = n
	}
	for _, n := range sizes {
		for _, cells := range [][3]int{{n, 2, 1}, {2, n, 1}, {2, 2, n}} {
			s := testStencil(cells, true)
			m := build(t, s, simd.Best())
			x, got := randomBlock(m.Len(), 9), dense.New(m.Len(), 9)
			m.Apply(got, x)
			checkProduct(t, s, got, x)
		}
	}
}

func TestSizesWasteLittle(t *testing.T) {
	for n := 1; n < 5000; n++ {
		if size := sizeOf(radices(n)); size < n || size > n+n/6+2 {
			t.Errorf("%d cells take a transform of %d", n, size)
		}
	}
}

func TestRoundingStaysNearEpsilon(t *testing.T) {
	s := testStencil([3]int{200, 130, 1}, true)
	for _, level := range simd.Levels() {
		m := build(t, s, level)
		x := dense.New(m.Len(), 9)
		for j := range x.Cols {
			x.Set(0, j, math.Pow(1e-20, float64(j)))
		}
		scales := slices.Clone(x.Row(0))
		m.Apply(x, x)
		worst := 0.0
		for i := range x.Rows {
			for j, scale := range scales {
				worst = max(worst, math.Abs(x.At(i, j)/scale-entry(i%200, i/200, 0, true)))
			}
		}
		if worst > 1e-15 {
			t.Errorf("%v: an entry is off by %g of the largest in its column", level, worst)
		}
	}
}

func TestNaNStaysInItsColumnAndProduct(t *testing.T) {
	s := testStencil([3]int{13, 11, 7}, false)
	m := build(t, s, simd.Best())
	for _, width := range []int{8, 3, 1} {
		x := randomBlock(m.Len(), width+1)
		got := x.Clone()
		got.Set(5, 0, math.NaN())
		m.Apply(got, got)
		checkProduct(t, s, got.ColRange(1, width+1), x.ColRange(1, width+1))
	}
}

func TestConcurrentProductsGiveTheSameBits(t *testing.T) {
	s := testStencil([3]int{400, 330, 1}, true)
	m := build(t, s, simd.Best())
	x, want := randomBlock(m.Len(), 27), dense.New(m.Len(), 27)
	m.Apply(want, x)
	checkProduct(t, s, want, x)
	var group sync.WaitGroup
	for range 3 {
		group.Go(func() {
			got := x.Clone()
			if m.Apply(got, got); !slices.Equal(got.Data, want.Data) {
				t.Error("the products differ")
			}
		})
	}
	group.Wait()
}

func TestProductsDoNotAllocate(t *testing.T) {
	for _, cells := range [][3]int{{128, 128, 1}, {21, 19, 7}} {
		m := build(t, testStencil(cells, false), simd.Best())
		x, dst := randomBlock(m.Len(), 19), dense.New(m.Len(), 19)
		if n := testing.AllocsPerRun(3, func() { m.Apply(dst, x) }); n > 0 {
			t.Errorf("grid %v: %g allocations", cells, n)
		}
	}
}

func TestSetUpStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := New(ctx, testStencil([3]int{9, 9, 1}, false)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestDeficitShowsACutOffKernel(t *testing.T) {
	gaussian := func(n int) *Toeplitz {
		return build(t, Stencil{Cells: [3]int{n, n, 1}, Row: func(dst []float64, y, _ int) {
			for x := range dst {
				dst[x] = math.Exp(-float64(x*x+y*y) / 50)
			}
		}}, simd.Best())
	}
	if short, long := gaussian(8).Deficit(), gaussian(45).Deficit(); short < 1e-2 || long > 1e-14 {
		t.Errorf("the deficit is %g on a small grid and %g on a large one", short, long)
	}
}
