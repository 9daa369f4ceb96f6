//go:build !amd64 && !arm64

package dense

func (t *task) strip() { stripPlain(t) }

func (t *task) dots() { dotsPlain(t) }

func transpose(dst, src *operand, rows, cols int) { transposePlain(dst, src, rows, cols) }

func spread(dst []float64, src *operand, rows, cols int) { spreadPlain(dst, src, rows, cols) }

func symmetricRows(a *operand, x, y []float64, weights, sums *[4]float64) {
	symmetricRowsPlain(a, x, y, weights, sums)
}

func dot(x, y []float64) float64 { return dotPlain(x, y) }

func axpy(dst []float64, alpha float64, src []float64) { axpyPlain(dst, alpha, src) }

func scale(v []float64, alpha float64) { scalePlain(v, alpha) }

func widen(dst []float64, src []float32) { widenPlain(dst, src) }
