//go:build !amd64

package sparse

import "github.com/oed/oed/internal/simd"

func kernelsFor(simd.Level) []kernels { return plainKernels }

func productsAt(_ simd.Level, dst []float64, a, b Terms, add bool) {
	productsPlain(dst, a.Data, a.At, b.Data, b.At, add)
}
