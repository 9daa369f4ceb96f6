package dense

// plainTile is the width of stripPlain's tile. With two rows of four, the
// compiler would run out of registers on amd64.
const plainTile = 3

// stripPlain does a task whose b has contiguous rows within each tile of
// kernels.tileCols columns. The tile at column j starts at entry (0, j), so b
// may be an ordinary matrix or packed tile after tile.
func stripPlain(t *task) {
	for j := 0; j < t.cols; j += plainTile {
		width, b := min(plainTile, t.cols-j), t.b.from(0, j)
		for i := 0; i < t.rows; i += 2 {
			a, pair := t.a.from(i, 0), i+1 < t.rows
			if !pair {
				a.row = 0
			}
			var upper, lower [plainTile]float64
			if width == plainTile {
				upper, lower = twoRowsTimesTile(&a, &b, t.depth)
			} else {
				for k := range width {
					upper[k], lower[k] = twoRowsTimesColumn(&a, &b, t.depth, k)
				}
			}
			if t.put(i, j, upper[:width]); pair {
				t.put(i+1, j, lower[:width])
			}
		}
	}
	if t.solve {
		t.substitute()
	}
}

func twoRowsTimesTile(a, b *operand, depth int) (upper, lower [plainTile]float64) {
	var u0, u1, u2, l0, l1, l2 float64
	x, y, p, q := a.data, b.data, a.at, b.at
	below, pStep, qStep := a.row, a.col, b.row
	for range depth {
		u, l, row := x[p], x[p+below], y[q:q+plainTile:q+plainTile]
		u0, l0 = u0+u*row[0], l0+l*row[0]
		u1, l1 = u1+u*row[1], l1+l*row[1]
		u2, l2 = u2+u*row[2], l2+l*row[2]
		p, q = p+pStep, q+qStep
	}
	return [...]float64{u0, u1, u2}, [...]float64{l0, l1, l2}
}

func twoRowsTimesColumn(a, b *operand, depth, column int) (upper, lower float64) {
	p, q := a.at, b.at+column
	for range depth {
		upper, lower = upper+a.data[p]*b.data[q], lower+a.data[p+a.row]*b.data[q]
		p, q = p+a.col, q+b.row
	}
	return upper, lower
}

// put combines sums with row i of c from column j on.
func (t *task) put(i, j int, sums []float64) {
	c := t.c.data[t.c.at+i*t.c.row+j:][:len(sums)]
	for k, sum := range sums {
		if t.beta == 0 {
			c[k] = t.alpha * sum
		} else {
			c[k] = t.alpha*sum + t.beta*c[k]
		}
	}
}

func (t *task) substitute() {
	l := t.a.from(0, t.depth)
	row := func(i int) []float64 { return t.c.data[t.c.at+i*t.c.row:][:t.cols] }
	for i := range t.rows {
		for k := range i {
			axpyPlain(row(i), -l.data[l.at+i*l.row+k*l.col], row(k))
		}
		scalePlain(row(i), 1/l.data[l.at+i*(l.row+l.col)])
	}
}

// dotsPlain does a task whose a has contiguous rows and b contiguous columns.
func dotsPlain(t *task) {
	column := func(j, n int) []float64 { return t.b.data[t.b.at+min(j, t.cols-1)*t.b.col:][:n] }
	for j := 0; j < t.cols; j += 4 {
		for i := range t.rows {
			x := t.a.data[t.a.at+i*t.a.row:][:t.depth]
			y0, y1, y2, y3 := column(j, len(x)), column(j+1, len(x)), column(j+2, len(x)), column(j+3, len(x))
			var s0, s1, s2, s3 float64
			for k, v := range x {
				s0, s1, s2, s3 = s0+v*y0[k], s1+v*y1[k], s2+v*y2[k], s3+v*y3[k]
			}
			sums := [4]float64{s0, s1, s2, s3}
			t.put(i, j, sums[:min(4, t.cols-j)])
		}
	}
}

// transposePlain copies rows × cols entries of src to their mirror places in
// dst. Both have contiguous rows.
func transposePlain(dst, src *operand, rows, cols int) {
	for j := range cols {
		row := dst.data[dst.at+j*dst.row:][:rows]
		for i := range row {
			row[i] = src.data[src.at+i*src.row+j]
		}
	}
}

// spreadPlain copies rows × cols entries of src, whose rows are contiguous, to
// tiles of kernels.tileCols columns that follow one another in dst.
func spreadPlain(dst []float64, src *operand, rows, cols int) {
	for i := range rows {
		for j, v := range src.data[src.at+i*src.row:][:cols] {
			lane := j % plainTile
			dst[(j-lane)*rows+i*plainTile+lane] = v
		}
	}
}

// symmetricRowsPlain takes four rows of a, as long as x. It sets sums to a·x
// and adds aᵀ·weights to y.
func symmetricRowsPlain(a *operand, x, y []float64, weights, sums *[4]float64) {
	row := func(i int) []float64 { return a.data[a.at+i*a.row:][:len(x)] }
	a0, a1, a2, a3, y := row(0), row(1), row(2), row(3), y[:len(x)]
	w0, w1, w2, w3 := weights[0], weights[1], weights[2], weights[3]
	var s0, s1, s2, s3 float64
	for j, v := range x {
		s0, s1, s2, s3 = s0+v*a0[j], s1+v*a1[j], s2+v*a2[j], s3+v*a3[j]
		y[j] += w0*a0[j] + w1*a1[j] + w2*a2[j] + w3*a3[j]
	}
	*sums = [4]float64{s0, s1, s2, s3}
}

func dotPlain(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0, s1, s2, s3 = s0+x[0]*y[0], s1+x[1]*y[1], s2+x[2]*y[2], s3+x[3]*y[3]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func axpyPlain(dst []float64, alpha float64, src []float64) {
	dst = dst[:len(src)]
	for i, v := range src {
		dst[i] += alpha * v
	}
}

func scalePlain(v []float64, alpha float64) {
	for i := range v {
		v[i] *= alpha
	}
}

func widenPlain(dst []float64, src []float32) {
	dst = dst[:len(src)]
	for i, v := range src {
		dst[i] = float64(v)
	}
}
