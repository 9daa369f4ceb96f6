package sparse

import (
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/simd"
)

var kernelSets = [...][]kernels{
	simd.Plain: plainKernels,
	simd.NEON: {
		{16, [2]kernel{gather16NEON, scatter16NEON}},
		{8, [2]kernel{gather8NEON, scatter8NEON}},
		{4, [2]kernel{gather4NEON, scatter4NEON}},
		{2, [2]kernel{gather2NEON, scatter2NEON}},
		{1, [2]kernel{gather1NEON, scatter1NEON}},
	},
}

func kernelsFor(level simd.Level) []kernels { return kernelSets[level] }

// productsAt calls each kernel by name, so that the terms' offsets do not escape.
func productsAt(level simd.Level, dst dense.Matrix, a, b *Terms, add bool) {
	for row := 0; row < dst.Rows; row++ {
		to, own := dst.Data[row*dst.Stride:], a.Data[row*a.Stride:]
		switch {
		case level == simd.Plain:
			productsPlain(to[:dst.Cols], own, a.At, b.Data, b.At, add)
		case row+4 <= dst.Rows:
			products4NEON(dst.Cols, to, dst.Stride, own, a.Stride, a.At, b.Data, b.At, add)
			row += 3
		default:
			products1NEON(dst.Cols, to, dst.Stride, own, a.Stride, a.At, b.Data, b.At, add)
		}
	}
}

func dropsFor(level simd.Level) dropsKernel {
	return [...]dropsKernel{simd.Plain: dropsPlain, simd.NEON: dropsNEON}[level]
}
