package dense

// Gemm sets c to alpha·op(a)·op(b) + beta·c. A beta of 0 overwrites even NaN.
func Gemm(ta, tb Trans, alpha float64, a, b Matrix, beta float64, c Matrix) {
	var p product
	p.set(ta, tb, alpha, &a, &b, beta, &c)
	p.run()
}

// Mul returns op(a)·op(b) in new storage.
func Mul(ta, tb Trans, a, b Matrix) Matrix {
	rows, _ := a.dims(ta)
	_, cols := b.dims(tb)
	c := New(rows, cols)
	Gemm(ta, tb, 1, a, b, 0, c)
	return c
}

// Gemv sets y to alpha·op(a)·x + beta·y. A beta of 0 overwrites even NaN.
func Gemv(t Trans, alpha float64, a Matrix, x []float64, beta float64, y []float64) {
	Gemm(N, !t, alpha, Shape(1, len(x), x), a, beta, Shape(1, len(y), y))
}

// Syrk sets both triangles of c to alpha·op(a)·op(a)ᵀ + beta·c.
func Syrk(t Trans, alpha float64, a Matrix, beta float64, c Matrix) {
	gemmPart(lower, t, !t, alpha, a, a, beta, c)
	c.mirror(N)
}

// GemmLower is Gemm for the lower triangle of c. It leaves the upper unspecified.
func GemmLower(ta, tb Trans, alpha float64, a, b Matrix, beta float64, c Matrix) {
	gemmPart(lower, ta, tb, alpha, a, b, beta, c)
}

// MirrorLower copies the lower triangle of a square matrix to the upper.
func (m Matrix) MirrorLower() { m.mirror(N) }

// gemmPart is Gemm for one triangle of c. It leaves the other unspecified.
func gemmPart(wanted part, ta, tb Trans, alpha float64, a, b Matrix, beta float64, c Matrix) {
	p := product{part: wanted}
	p.set(ta, tb, alpha, &a, &b, beta, &c)
	p.run()
}
