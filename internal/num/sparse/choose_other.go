//go:build !amd64 && !arm64

package sparse

import (
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/simd"
)

func kernelsFor(simd.Level) []kernels { return plainKernels }

func productsAt(_ simd.Level, dst dense.Matrix, a, b *Terms, add bool) {
	for row := range dst.Rows {
		productsPlain(dst.Row(row), a.Data[row*a.Stride:], a.At, b.Data, b.At, add)
	}
}

func dropsFor(simd.Level) dropsKernel { return dropsPlain }
