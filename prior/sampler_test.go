package prior

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/oed/oed/internal/num/dense"
)

func checkDraws(t *testing.T, c Covariance, draws int) {
	t.Helper()
	checkMoments(t, c, must(NewSampler(t.Context(), c)).Draw, draws)
}

// checkMoments compares the mean squares of some unknowns, and of their
// differences, with what Γ says. The differences test the fine detail.
func checkMoments(t *testing.T, c Covariance, d draw, draws int) {
	t.Helper()
	n := c.Len()
	which := []int{0, 1 % n, n / 3, n / 2, n - 1 - n/7, n - 1}
	rng, fields := rand.New(rand.NewPCG(5, 6)), make([][]float64, draws)
	for i := range fields {
		fields[i] = d(rng)
	}
	gamma := columns(c, which...)
	for a, i := range which {
		for b, j := range which[:a+1] {
			other := float64(min(a-b, 1))
			sum, want := 0.0, gamma.At(i, a)+other*(gamma.At(j, b)-2*gamma.At(j, a))
			for _, field := range fields {
				difference := field[i] - other*field[j]
				sum += difference * difference
			}
			allowed := 4.5*math.Sqrt(2/float64(draws))*want + 1e-7*math.Abs(gamma.At(i, a))
			if _, given := c.(*explicit); given {
				allowed += 1e-4 * gamma.At(i, a)
			}
			if got := sum / float64(draws); !(math.Abs(got-want) <= allowed) {
				t.Errorf("unknowns %d and %d: the mean square is %g, want %g", i, j, got, want)
			}
		}
	}
}

func TestFactorsDrawTheCovariance(t *testing.T) {
	for _, k := range families(Kernel{Variance: 2, Length: []float64{30, 4, 2}, Angle: 70}) {
		checkDraws(t, must(Stationary(t.Context(), scatter(3, 40), k)), 3000)
	}
	checkDraws(t, must(Independent([]float64{1, 0, 30, 1e-5})), 3000)
	checkDraws(t, must(Dense(singular)), 3000)
}

func TestGridsDrawTheCovariance(t *testing.T) {
	g := must(NewGrid(nil, []float64{10, 8}, []int{37, 28}))
	for _, k := range []Kernel{
		{Family: Spherical, Variance: 2, Nugget: 0.3, Length: []float64{12, 3}, Angle: 40},
		{Family: Gaussian, Variance: 1e-9, Length: []float64{12, 4}, Angle: -50},
	} {
		checkDraws(t, must(Stationary(t.Context(), g, k)), 2000)
	}
}

func TestEmbeddingsDrawTheCovariance(t *testing.T) {
	flat := must(NewGrid(nil, []float64{10, 8}, []int{12, 9}))
	solid := must(NewGrid(nil, []float64{10, 8, 3}, []int{5, 4, 3}))
	for _, c := range []struct {
		grid   *Grid
		kernel Kernel
		draws  int
	}{
		{flat, Kernel{Family: Exponential, Length: []float64{40, 15}, Angle: -30}, 400},
		{flat, Kernel{Nu: 3.5, Length: []float64{3, 1}, Angle: 40}, 400},
		{solid, Kernel{Nu: 1.5, Length: []float64{4, 2, 1}, Angle: 20}, 300},
		{solid, Kernel{Family: Gaussian, Length: []float64{30, 9, 4}, Angle: 50}, 2000},
		{solid, Kernel{Family: Spherical, Length: []float64{15, 5, 4}, Angle: 50}, 2000},
	} {
		c.kernel.Variance = 1
		checkMoments(t, must(Stationary(t.Context(), c.grid, c.kernel)), must(newEmbedding(t.Context(), c.grid, c.kernel)).draw, c.draws)
	}
}

func TestWavesHaveTheCovariance(t *testing.T) {
	d := scatter(3, 8)
	for _, k := range families(Kernel{Variance: 1, Length: []float64{30, 12, 9}, Angle: 70})[:4] {
		w := newWaves(stationary{d, k}.scaled(), k)
		checkMoments(t, must(Stationary(t.Context(), d, k)), w.draw, 300)
	}
}

// One field on many points shows the kernel's roughness by itself.
func TestOneLargeFieldHasTheVariogram(t *testing.T) {
	const pairs, lag = mostFactored/2 + 1, 0.05
	at := scatter(2, pairs).at
	for _, p := range at[:pairs] {
		at = append(at, Point{p[0] + lag, p[1]})
	}
	d := must(NewPoints(2, at))
	for _, k := range families(Kernel{Variance: 2, Length: []float64{0.3}}) {
		field := must(stationary{d, k}.sampler(t.Context()))(rand.New(rand.NewPCG(1, 1)))
		dense.Axpy(field[:pairs], -1, field[pairs:])
		got, want := dense.Dot(field[:pairs], field[:pairs])/pairs/2, k.Variance-covarianceOf(k, d, 0, pairs)
		if math.Abs(got/want-1) > 0.15 {
			t.Errorf("%v: the semivariance is %g, want %g", k.Family, got, want)
		}
	}
}

// implied returns the covariances of an embedding's draws with their first cell.
func (e *embedding) implied(cell [3]int) float64 {
	sum := 0.0
	if e.short != nil {
		x := dense.New(e.short.Len(), 1)
		x.Data[0] = 1
		e.short.Apply(x, x)
		sum = x.Data[cell[0]+e.padded[0]*(cell[1]+e.padded[1]*cell[2])]
	}
	for _, s := range e.long {
		along := func(axis int) float64 { return dense.Dot(s.bases[axis].Row(0), s.bases[axis].Row(cell[axis])) }
		first, row, x := s.bases[0].Row(0), s.bases[0].Row(cell[0]), along(0)
		if s.turns.Data != nil {
			x = 0
			for k := 0; k < len(row); k += 2 {
				x += first[k] * (row[k]*s.turns.At(cell[1], k) - row[k+1]*s.turns.At(cell[1], k+1))
			}
		}
		sum += s.std * s.std * x * along(1) * along(2)
	}
	return sum
}

func TestEmbeddingsAreExactAtAnyLength(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		dim := rapid.IntRange(2, 3).Draw(t, "dim")
		g := must(NewGrid(nil, []float64{70, 40, 20}[:dim], rapid.SliceOfN(rapid.IntRange(1, 9), dim, dim).Draw(t, "cells")))
		size := math.Pow(10, rapid.Float64Range(0, 5).Draw(t, "size"))
		k := rapid.SampledFrom(families(Kernel{
			Variance: 1, Length: []float64{size, size / 3, size / 5}[:dim], Angle: rapid.Float64Range(-90, 90).Draw(t, "angle"),
		})).Draw(t, "kernel")
		if k.Family == Spherical && size > 200 {
			k.Family = Exponential
		}
		e := must(newEmbedding(t.Context(), g, k))
		for _, i := range []int{0, g.Len() / 3, g.cells[0] - 1, g.Len() - 1} {
			got := e.implied([3]int{i % g.cells[0], i / g.cells[0] % g.cells[1], i / g.cells[0] / g.cells[1]})
			if want := covarianceOf(k, g, 0, i); math.Abs(got-want) > 1e-10 {
				t.Fatalf("cell %d: got %.15g, want %.15g", i, got, want)
			}
		}
	})
}

func TestLongKernelsOnLargeGridsNeedLittlePadding(t *testing.T) {
	for _, c := range []struct {
		size   []float64
		cells  []int
		length float64
	}{
		{[]float64{70, 40}, []int{1024, 1024}, 100},
		{[]float64{100, 100}, []int{401, 401}, 400},
		{[]float64{100, 100, 100}, []int{100, 100, 100}, 400},
	} {
		g := must(NewGrid(nil, c.size, c.cells))
		for _, nu := range []float64{0.1, 0.5, 2.5} {
			s := cheapestSplit(g, Kernel{Nu: nu, Variance: 1, Length: []float64{c.length}})
			if perCell := s.bytes / float64(g.Len()); perCell > 400 {
				t.Errorf("grid %v, ν = %g: %.0f bytes a cell", c.cells, nu, perCell)
			}
		}
	}
}

func TestSamplerIsRepeatableAndRefusesWhatItCannotDo(t *testing.T) {
	g := must(NewGrid(nil, []float64{100, 100}, []int{101, 101}))
	c := must(Stationary(t.Context(), g, Kernel{Family: Exponential, Variance: 1, Length: []float64{400}}))
	s := must(NewSampler(t.Context(), c))
	if !slices.Equal(s.Draw(rand.New(rand.NewPCG(1, 2))), s.Draw(rand.New(rand.NewPCG(1, 2)))) {
		t.Error("one seed gave two fields")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := NewSampler(ctx, c); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling, got %v", err)
	}
	if _, err := NewSampler(t.Context(), struct{ Covariance }{must(Dense(mat.NewDiagDense(1, []float64{1})))}); err == nil {
		t.Error("a foreign covariance has a sampler")
	}
}
