package dense

import "github.com/oed/oed/internal/num/simd"

// The kernels are called by name, not through function values, which would make
// their arguments escape to the heap.

func (t *task) strip() {
	a, b, c := &t.a, &t.b, &t.c
	switch kernels.level {
	case simd.AVX512:
		stripAVX512(a.first(), a.row, a.col, b.first(), b.row, b.col*kernels.tileCols, c.first(), c.row, t.rows, t.cols, t.depth, t.alpha, t.beta, t.solve)
	case simd.AVX2:
		stripAVX2(a.first(), a.row, a.col, b.first(), b.row, b.col*kernels.tileCols, c.first(), c.row, t.rows, t.cols, t.depth, t.alpha, t.beta, t.solve)
	default:
		stripPlain(t)
	}
}

func (t *task) dots() {
	a, b, c := &t.a, &t.b, &t.c
	switch kernels.level {
	case simd.AVX512:
		dotsAVX512(a.first(), a.row, b.first(), b.col, c.first(), c.row, t.rows, t.cols, t.depth, t.alpha, t.beta)
	case simd.AVX2:
		dotsAVX2(a.first(), a.row, b.first(), b.col, c.first(), c.row, t.rows, t.cols, t.depth, t.alpha, t.beta)
	default:
		dotsPlain(t)
	}
}

func transpose(dst, src *operand, rows, cols int) {
	switch kernels.level {
	case simd.AVX512:
		transposeAVX512(dst.first(), dst.row, src.first(), src.row, rows, cols)
	case simd.AVX2:
		transposeAVX2(dst.first(), dst.row, src.first(), src.row, rows, cols)
	default:
		transposePlain(dst, src, rows, cols)
	}
}

func spread(dst []float64, src *operand, rows, cols int) {
	switch kernels.level {
	case simd.AVX512:
		spreadAVX512(&dst[0], src.first(), src.row, rows, cols)
	case simd.AVX2:
		spreadAVX2(&dst[0], src.first(), src.row, rows, cols)
	default:
		spreadPlain(dst, src, rows, cols)
	}
}

func symmetricRows(a *operand, x, y []float64, weights, sums *[4]float64) {
	switch kernels.level {
	case simd.AVX512:
		symmetricRowsAVX512(a.first(), a.row, &x[0], &y[0], len(x), weights, sums)
	case simd.AVX2:
		symmetricRowsAVX2(a.first(), a.row, &x[0], &y[0], len(x), weights, sums)
	default:
		symmetricRowsPlain(a, x, y, weights, sums)
	}
}

func dot(x, y []float64) float64 {
	switch kernels.level {
	case simd.AVX512:
		return dotAVX512(&x[0], &y[0], len(x))
	case simd.AVX2:
		return dotAVX2(&x[0], &y[0], len(x))
	}
	return dotPlain(x, y)
}

func axpy(dst []float64, alpha float64, src []float64) {
	switch kernels.level {
	case simd.AVX512:
		axpyAVX512(&dst[0], &src[0], len(src), alpha)
	case simd.AVX2:
		axpyAVX2(&dst[0], &src[0], len(src), alpha)
	default:
		axpyPlain(dst, alpha, src)
	}
}

func scale(v []float64, alpha float64) {
	switch kernels.level {
	case simd.AVX512:
		scaleAVX512(&v[0], len(v), alpha)
	case simd.AVX2:
		scaleAVX2(&v[0], len(v), alpha)
	default:
		scalePlain(v, alpha)
	}
}

func widen(dst []float64, src []float32) {
	if whole := len(src) &^ 15; whole > 0 && kernels.level != simd.Plain {
		widenAVX2(&dst[0], &src[0], whole)
		dst, src = dst[whole:], src[whole:]
	}
	widenPlain(dst, src)
}
