package sparse

import (
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/simd"
)

var narrowKernels = []kernels{
	{4, [2]kernel{gather4AVX2, scatter4AVX2}},
	{2, [2]kernel{gather2AVX2, scatter2AVX2}},
	{1, [2]kernel{gather1AVX2, scatter1AVX2}},
}

var kernelSets = [...][]kernels{
	simd.Plain: plainKernels,
	simd.AVX2: append([]kernels{
		{16, [2]kernel{gather16AVX2, scatter16AVX2}},
		{8, [2]kernel{gather8AVX2, scatter8AVX2}},
	}, narrowKernels...),
	simd.AVX512: append([]kernels{
		{16, [2]kernel{gather16AVX512, scatter16AVX512}},
		{8, [2]kernel{gather8AVX512, scatter8AVX512}},
	}, narrowKernels...),
}

func kernelsFor(level simd.Level) []kernels { return kernelSets[level] }

// productsAt calls each kernel by name, so that the terms' offsets do not escape.
func productsAt(level simd.Level, dst dense.Matrix, a, b *Terms, add bool) {
	for row := 0; row < dst.Rows; row++ {
		to, own := dst.Data[row*dst.Stride:], a.Data[row*a.Stride:]
		switch four := row+4 <= dst.Rows; {
		case level == simd.Plain:
			productsPlain(to[:dst.Cols], own, a.At, b.Data, b.At, add)
		case level == simd.AVX512 && four:
			products4AVX512(dst.Cols, to, dst.Stride, own, a.Stride, a.At, b.Data, b.At, add)
			row += 3
		case level == simd.AVX512:
			products1AVX512(dst.Cols, to, dst.Stride, own, a.Stride, a.At, b.Data, b.At, add)
		case four:
			products4AVX2(dst.Cols, to, dst.Stride, own, a.Stride, a.At, b.Data, b.At, add)
			row += 3
		default:
			products1AVX2(dst.Cols, to, dst.Stride, own, a.Stride, a.At, b.Data, b.At, add)
		}
	}
}

func dropsFor(level simd.Level) dropsKernel {
	return [...]dropsKernel{simd.Plain: dropsPlain, simd.AVX2: dropsAVX2, simd.AVX512: dropsAVX512}[level]
}
