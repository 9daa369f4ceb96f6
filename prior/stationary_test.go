package prior

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/oed/oed/internal/num/hmatrix"
)

// productError returns the relative error in some rows of Γx, for a random x.
func productError(c Covariance, k Kernel, d Domain, width int) float64 {
	x := mat.NewDense(d.Len(), width, normals(rand.New(rand.NewPCG(3, 4)), d.Len()*width))
	got := mat.DenseCopyOf(x)
	c.Apply(got, got)
	var miss, norm float64
	for i := 0; i < d.Len(); i += d.Len()/25 + 1 {
		want := make([]float64, width)
		for j := range d.Len() {
			floats.AddScaled(want, covarianceOf(k, d, i, j), x.RawRowView(j))
		}
		miss, norm = math.Hypot(miss, floats.Distance(got.RawRowView(i), want, 2)), math.Hypot(norm, floats.Norm(want, 2))
	}
	return miss / norm
}

func TestStationaryFollowsTheDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		dim := rapid.IntRange(2, 3).Draw(t, "dim")
		var d Domain = must(NewGrid(nil, []float64{10, 7, 4}[:dim], rapid.SliceOfN(rapid.IntRange(1, 11), dim, dim).Draw(t, "cells")))
		if rapid.Bool().Draw(t, "scattered") {
			d = scatter(dim, rapid.IntRange(1, 600).Draw(t, "points"))
		}
		lengths := rapid.SampledFrom([]int{1, dim}).Draw(t, "lengths")
		k := rapid.SampledFrom(families(Kernel{
			Variance: 2.5e-7,
			Nugget:   rapid.SampledFrom([]float64{0, 1e-8}).Draw(t, "nugget"),
			Angle:    rapid.SampledFrom([]float64{0, 30, 90, -90, 135, 180, -200}).Draw(t, "angle"),
			Length:   rapid.SliceOfN(rapid.Float64Range(0.5, 30), lengths, lengths).Draw(t, "length"),
		})).Draw(t, "kernel")
		if dim == 3 {
			k.Dip = rapid.SampledFrom([]float64{0, 20, -65, 90}).Draw(t, "dip")
		}
		if rapid.Bool().Draw(t, "nested") {
			k.Nested = []Kernel{{Family: Spherical, Variance: 1e-7, Length: []float64{6, 2, 3}[:dim], Angle: 70}}
		}
		if g, ok := d.(*Grid); ok && rapid.Bool().Draw(t, "joined") {
			d = g.With([]Point{{1.3, 2.1, 0.4}, {9.9, 0.2, 3}, g.At(0), {-3, 8, 1}})
		}
		c := must(Stationary(t.Context(), d, k))
		if miss := productError(c, k, d, rapid.IntRange(1, 20).Draw(t, "width")); !(miss < 1e-12) {
			t.Fatalf("the error is %g", miss)
		}
		if got := c.Diagonal(); len(got) != d.Len() || math.Abs(got[0]-covarianceOf(k, d, 0, 0)) > 1e-20 {
			t.Fatalf("the diagonal is %v", got)
		}
	})
}

func TestManyPointsMeetTheToleranceAndKrigeExactly(t *testing.T) {
	d := scatter(2, hmatrix.MostExact+500)
	for _, k := range families(Kernel{Variance: 3, Nugget: 0.1, Length: []float64{6, 1}, Angle: 30}) {
		c := must(Stationary(t.Context(), d, k))
		if miss := productError(c, k, d, 3); !(miss < 1e-8) {
			t.Errorf("%v: the error is %g", k.Family, miss)
		}
		which := []int{0, 17, 5000}
		got := columns(c, which...)
		for i := range d.Len() {
			for j, other := range which {
				if want := covarianceOf(k, d, i, other); math.Abs(got.At(i, j)-want) > 2e-14 {
					t.Fatalf("%v: entry (%d, %d) is %g, want %g", k.Family, i, other, got.At(i, j), want)
				}
			}
		}
		zero := mat.NewDense(d.Len(), 3, nil)
		if c.Apply(got, zero); !mat.Equal(got, zero) {
			t.Errorf("%v: the product with 0 is not 0", k.Family)
		}
	}
}

func TestRange(t *testing.T) {
	for family, r := range map[Family]float64{Exponential: math.Log(20), Gaussian: math.Sqrt(2 * math.Log(20)), Spherical: 0.8114013518995078} {
		got := Kernel{Family: family, Variance: 1, Length: []float64{1, 10}}.Range(0.05)
		if !floats.EqualApprox(got, []float64{r, 10 * r}, 1e-12) {
			t.Errorf("%v: got %v, want %g times the lengths", family, got, r)
		}
	}
	if got := (Kernel{}).Range(0.05); got != nil {
		t.Errorf("an invalid kernel has the range %v", got)
	}
}

func TestBadKernels(t *testing.T) {
	for _, c := range []struct {
		key, word string
		spoil     func(*Kernel)
	}{
		{"prior.kernel", "Family(9)", func(k *Kernel) { k.Family = 9 }},
		{"prior.nu", "got 0", func(k *Kernel) { k.Nu = 0 }},
		{"prior.variance", "got 0", func(k *Kernel) { k.Variance = 0 }},
		{"prior.variance", "NaN", func(k *Kernel) { k.Variance = math.NaN() }},
		{"prior.nugget", "-1", func(k *Kernel) { k.Nugget = -1 }},
		{"prior.angle", "Inf", func(k *Kernel) { k.Angle = math.Inf(1) }},
		{"prior.length", "got 3", func(k *Kernel) { k.Length = []float64{1, 1, 1} }},
		{"prior.length", "-2", func(k *Kernel) { k.Length = []float64{1, -2} }},
		{"prior.length", "too short", func(k *Kernel) { k.Length = []float64{1e-200} }},
	} {
		k := Kernel{Nu: 1, Variance: 1, Length: []float64{1}}
		c.spoil(&k)
		wantFault(t, errorOf(Stationary(t.Context(), scatter(2, 5), k)), c.key, c.word)
	}
	wantFault(t, errorOf(Stationary(t.Context(), scatter(0, 5), Kernel{})), "prior.kernel", "coordinates")
	wantFault(t, errorOf(Stationary(t.Context(), nil, Kernel{})), "domain", "needs")
}

func TestAWrongShapePanicsWithTheDimensions(t *testing.T) {
	defer func() {
		if got, want := recover(), "prior: a covariance of 2 unknowns cannot map a 3×1 block to a 2×1 block"; got != want {
			t.Errorf("got %v", got)
		}
	}()
	must(Independent([]float64{1, 2})).Apply(mat.NewDense(2, 1, nil), mat.NewDense(3, 1, nil))
}
