package prior

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/sys/fault"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// covarianceOf follows the definitions literally, for orders with a closed form.
func covarianceOf(k Kernel, d Domain, i, j int) float64 {
	if nested := k.Nested; len(nested) > 0 {
		k.Nested = nested[1:]
		return covarianceOf(k, d, i, j) + covarianceOf(nested[0], d, i, j)
	}
	a, b := d.At(i), d.At(j)
	x, y := a[0]-b[0], a[1]-b[1]
	sin, cos := math.Sincos(k.Angle * math.Pi / 180)
	r := 0.0
	// The kernel's axes as unit vectors: the first points down by the dip.
	down, level := math.Sincos(k.Dip * math.Pi / 180)
	for axis, unit := range []Point{{level * cos, level * sin, -down}, {-sin, cos, 0}, {down * cos, down * sin, level}} {
		lag := unit[0]*x + unit[1]*y + unit[2]*(a[2]-b[2])
		r = math.Hypot(r, lag/k.Length[min(axis, len(k.Length)-1)])
	}
	z, correlation := math.Sqrt(2*k.Nu)*r, 0.0
	switch {
	case k.Family == Exponential:
		correlation = math.Exp(-r)
	case k.Family == Gaussian:
		correlation = math.Exp(-r * r / 2)
	case k.Family == Spherical && r < 1:
		correlation = 1 - 1.5*r + 0.5*r*r*r
	case k.Family == Matern && k.Nu == 1.5:
		correlation = (1 + z) * math.Exp(-z)
	case k.Family == Matern && k.Nu == 3.5:
		correlation = (1 + z + 2*z*z/5 + z*z*z/15) * math.Exp(-z)
	}
	if i == j {
		return k.Variance + k.Nugget
	}
	return k.Variance * correlation
}

// families returns a kernel of each kind, with the other settings of k.
func families(k Kernel) []Kernel {
	var all []Kernel
	for _, kind := range []Kernel{{Family: Exponential}, {Family: Gaussian}, {Family: Spherical}, {Nu: 1.5}, {Nu: 3.5}} {
		k.Family, k.Nu = kind.Family, kind.Nu
		all = append(all, k)
	}
	return all
}

// scatter returns n points in a box of side 10 at map coordinates. The last
// repeats the first.
func scatter(dim, n int) *Points {
	rng, at := rand.New(rand.NewPCG(1, 2)), make([]Point, n)
	for i := range at {
		at[i] = Point{512000 + 10*rng.Float64(), 4210000 + 10*rng.Float64(), 10 * rng.Float64()}
	}
	at[n-1] = at[0]
	return must(NewPoints(dim, at))
}

// columns returns some columns of a covariance.
func columns(c Covariance, which ...int) *mat.Dense {
	x := mat.NewDense(c.Len(), len(which), nil)
	for j, i := range which {
		x.Set(i, j, 1)
	}
	c.Apply(x, x)
	return x
}

// wantFault checks that err blames a key, and mentions a word.
func wantFault(t *testing.T, err error, key, word string) {
	t.Helper()
	if f, ok := errors.AsType[*fault.Error](err); !ok || f.Key != key || !strings.Contains(f.Error(), word) {
		t.Errorf("got %v, want a fault in %s that says %q", err, key, word)
	}
}

func errorOf[T any](_ T, err error) error { return err }
