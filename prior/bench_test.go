package prior

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// BenchmarkKernel times the set-up and a draw beside a product with one vector.
func BenchmarkKernel(b *testing.B) {
	million := must(NewGrid(nil, []float64{70, 40}, []int{1024, 1024}))
	for _, c := range []struct {
		name   string
		domain Domain
		kernel Kernel
	}{
		{"1024x1024/exponential", million, Kernel{Family: Exponential, Length: []float64{100}}},
		{"1024x1024/matern", million, Kernel{Nu: 1.3, Length: []float64{200, 8}, Angle: 30}},
		{"401x401/exponential", must(NewGrid(nil, []float64{100, 100}, []int{401, 401})), Kernel{Family: Exponential, Length: []float64{400}}},
		{"100x100x100/matern", must(NewGrid(nil, []float64{100, 100, 50}, []int{100, 100, 100})), Kernel{Nu: 2.5, Length: []float64{300, 300, 2}}},
		{"3000/matern", scatter(2, 3000), Kernel{Nu: 1.3, Length: []float64{2}}},
		{"20000/exponential", scatter(2, 20_000), Kernel{Family: Exponential, Length: []float64{2}}},
	} {
		c.kernel.Variance = 1
		build := func() Covariance { return must(Stationary(b.Context(), c.domain, c.kernel)) }
		rng := rand.New(rand.NewPCG(1, 2))
		b.Run(c.name+"/product", func(b *testing.B) {
			covariance, n := build(), c.domain.Len()
			x, dst := mat.NewDense(n, 1, normals(rng, n)), mat.NewDense(n, 1, nil)
			for b.Loop() {
				covariance.Apply(dst, x)
			}
		})
		b.Run(c.name+"/setup", func(b *testing.B) {
			for b.Loop() {
				build()
			}
		})
		b.Run(c.name+"/draw", func(b *testing.B) {
			sampler := must(NewSampler(b.Context(), build()))
			for b.Loop() {
				sampler.Draw(rng)
			}
		})
	}
}
