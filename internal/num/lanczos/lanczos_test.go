package lanczos

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// Lanczos sees only the spectrum and the start's parts along it, so diagonal
// matrices with random starts stand for all.
func TestFindsTheLargestEigenpair(t *testing.T) {
	spectra := map[string]func(i int) float64{
		"decaying":  func(i int) float64 { return 1 / float64(1+i*i) },
		"clustered": func(i int) float64 { return 1 - 1e-3*float64(i) },
		"double":    func(i int) float64 { return 1 / float64(1+i/2) },
		"flat":      func(int) float64 { return 1 },
		"rank one":  func(i int) float64 { return float64(1 - min(i, 1)) },
	}
	for name, spectrum := range spectra {
		for _, n := range []int{1, 2, 7, 400} {
			for _, scale := range []float64{1e-30, 1, 1e20} {
				rng, image := rand.New(rand.NewPCG(uint64(n), 0)), make([]float64, n)
				for i := range image {
					image[i] = rng.NormFloat64()
				}
				apply := func(x []float64) {
					for i, v := range x {
						image[i] = scale * spectrum(i) * v
					}
				}
				it := Iteration{KeepBasis: true}
				for it.Start(image); !it.Converged(1e-8); {
					apply(it.Next())
					if it.Step(image); it.Value > scale*(1+1e-12) {
						t.Fatalf("%s, order %d: a value of %g exceeds %g", name, n, it.Value, scale)
					}
				}
				v := it.Eigenvector()
				apply(v)
				floats.AddScaled(image, -it.Value, v)
				if residual := floats.Norm(image, 2); math.Abs(it.Value-scale) > 1e-11*scale || !(residual <= 2e-8*scale) {
					t.Errorf("%s, order %d: value %.14g with residual %g, want %g", name, n, it.Value, residual, scale)
				}
			}
		}
	}
}

func TestZeroOperator(t *testing.T) {
	var it Iteration
	it.Start([]float64{1, 2})
	if it.Step([]float64{0, 0}); it.Value != 0 || !it.Converged(1e-8) {
		t.Errorf("value %g, residual %g", it.Value, it.Residual)
	}
}
