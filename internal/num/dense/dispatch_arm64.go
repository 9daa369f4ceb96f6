package dense

import "github.com/oed/oed/internal/num/simd"

func neon() bool { return kernels.level == simd.NEON }

func (t *task) strip() {
	if !neon() {
		stripPlain(t)
		return
	}
	a, b, c := &t.a, &t.b, &t.c
	stripNEON(a.first(), a.row, a.col, b.first(), b.row, b.col*kernels.tileCols, c.first(), c.row, t.rows, t.cols, t.depth, t.alpha, t.beta, t.solve)
}

func (t *task) dots() {
	if !neon() {
		dotsPlain(t)
		return
	}
	a, b, c := &t.a, &t.b, &t.c
	dotsNEON(a.first(), a.row, b.first(), b.col, c.first(), c.row, t.rows, t.cols, t.depth, t.alpha, t.beta)
}

// transpose leaves a short last band, and an odd last column, to the plain kernel.
func transpose(dst, src *operand, rows, cols int) {
	if !neon() || rows < kernels.turnRows || cols < 2 {
		transposePlain(dst, src, rows, cols)
		return
	}
	transposeNEON(dst.first(), dst.row, src.first(), src.row, cols/2)
	if cols%2 == 1 {
		to, from := dst.from(cols-1, 0), src.from(0, cols-1)
		transposePlain(&to, &from, rows, 1)
	}
}

func spread(dst []float64, src *operand, rows, cols int) {
	if !neon() {
		spreadPlain(dst, src, rows, cols)
		return
	}
	spreadNEON(&dst[0], src.first(), src.row, rows, cols)
}

func symmetricRows(a *operand, x, y []float64, weights, sums *[4]float64) {
	if !neon() {
		symmetricRowsPlain(a, x, y, weights, sums)
		return
	}
	symmetricRowsNEON(a.first(), a.row, &x[0], &y[0], len(x), weights, sums)
}

func dot(x, y []float64) float64 {
	if !neon() {
		return dotPlain(x, y)
	}
	return dotNEON(&x[0], &y[0], len(x))
}

func axpy(dst []float64, alpha float64, src []float64) {
	if !neon() {
		axpyPlain(dst, alpha, src)
		return
	}
	axpyNEON(&dst[0], &src[0], len(src), alpha)
}

func scale(v []float64, alpha float64) {
	if !neon() {
		scalePlain(v, alpha)
		return
	}
	scaleNEON(&v[0], len(v), alpha)
}

func widen(dst []float64, src []float32) { widenPlain(dst, src) }
