package dense

// Dot returns xᵀy.
func Dot(x, y []float64) float64 {
	if len(x) != len(y) {
		mismatch("Dot", Column(x), Column(y))
	}
	if len(x) == 0 {
		return 0
	}
	return dot(x, y)
}

// Axpy adds alpha·src to dst.
func Axpy(dst []float64, alpha float64, src []float64) {
	if len(dst) != len(src) {
		mismatch("Axpy", Column(dst), Column(src))
	}
	if len(dst) > 0 {
		axpy(dst, alpha, src)
	}
}

// Scale multiplies v by alpha.
func Scale(v []float64, alpha float64) {
	if len(v) > 0 {
		scale(v, alpha)
	}
}

// Widen fills dst from the start of src.
func Widen(dst []float64, src []float32) { widen(dst, src[:len(dst):len(src)]) }

// ColumnDots returns the product of each column of a with the same one of b.
// Only the rows that a has count.
func ColumnDots(a, b Matrix) []float64 {
	dots := make([]float64, a.Cols)
	for i := range a.Rows {
		u, v := a.Row(i)[:len(dots)], b.Row(i)[:len(dots)]
		for j := range dots {
			dots[j] += u[j] * v[j]
		}
	}
	return dots
}
