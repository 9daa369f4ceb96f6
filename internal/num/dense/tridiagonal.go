package dense

import "math"

// A reduction is Householder's reduction of a symmetric matrix to a tridiagonal
// one. Reflection i is I − v·vᵀ, where v is 0 up to index i, and is kept beyond
// that in row i of a.
type reduction struct {
	a                Matrix // at first the matrix, in the upper triangle
	diagonal, beside []float64
	order            []int   // row i of a is row order[i] of the caller's matrix
	scale            float64 // times this
}

// tridiagonalize works a panel of rows at a time. Reflection v changes the rest
// of the matrix by −v·wᵀ − w·vᵀ, which within a panel is applied only to the row
// and the product that the next step needs, and after it by one Gemm.
func (r *reduction) tridiagonalize() {
	n := r.a.Rows
	panel := min(8+n/256*8, 32)
	// Rows 2k and 2k+1 hold v and w of step k in pairs, and w and v in swapped.
	pairs, swapped := newPadded(2*panel, n), newPadded(2*panel, n)
	weights := make([]float64, 2*panel)
	for start := 0; start < n; start += panel {
		end := min(start+panel, n)
		for i := start; i < end; i++ {
			done := 2 * (i - start)
			weights := weights[:done]
			for k := range weights {
				weights[k] = swapped.At(k, i)
			}
			row := r.a.Row(i)[i:]
			Gemv(T, -1, pairs.View(0, done, i, n), weights, 1, row)
			v, w := row[1:], pairs.Row(done + 1)[i+1:]
			r.diagonal[i], r.beside[i] = row[0], makeReflector(v)

			upperTimes(r.a.View(i+1, n, i+1, n), v, w)
			Gemv(N, 1, swapped.View(0, done, i+1, n), v, 0, weights)
			Gemv(T, -1, pairs.View(0, done, i+1, n), weights, 1, w)
			Axpy(w, -Dot(v, w)/2, v)
			copy(pairs.Row(done)[i+1:], v)
			copy(swapped.Row(done)[i+1:], w)
			copy(swapped.Row(done + 1)[i+1:], v)
		}
		gemmPart(upper, T, N, -1, swapped.ColRange(end, n), pairs.ColRange(end, n), 1, r.a.View(end, n, end, n))
	}
}

// makeReflector overwrites x with the v for which (I − v·vᵀ)·x is 0 after its
// first entry, and returns that entry.
func makeReflector(x []float64) float64 {
	// Beside a matrix scaled to 1, a tail this small is nothing.
	const negligible = 0x1p-900
	if len(x) == 0 {
		return 0
	}
	head, tail := x[0], Dot(x[1:], x[1:])
	if tail < negligible {
		clear(x)
		return head
	}
	length := math.Copysign(math.Sqrt(head*head+tail), head)
	x[0] += length
	Scale(x, 1/math.Sqrt(length*x[0]))
	return -length
}

// upperTimes sets y to a·x, for a symmetric matrix held in its upper triangle.
func upperTimes(a Matrix, x, y []float64) {
	clear(y)
	n, rows := a.Rows, a.operand(N)
	i := 0
	for ; i < n%4; i++ {
		row := a.Row(i)[i:]
		y[i] += Dot(row, x[i:])
		Axpy(y[i+1:], x[i], row[1:])
	}
	for ; i < n; i += 4 {
		w, z := (*[4]float64)(x[i:]), (*[4]float64)(y[i:])
		var sums [4]float64
		corner := i * (a.Stride + 1)
		if i+4 < n {
			rows.at = corner + 4
			symmetricRows(&rows, x[i+4:], y[i+4:], w, &sums)
		}
		a0, a1 := (*[4]float64)(a.Data[corner:]), (*[4]float64)(a.Data[corner+a.Stride:])
		a2, a3 := (*[4]float64)(a.Data[corner+2*a.Stride:]), (*[4]float64)(a.Data[corner+3*a.Stride:])
		z[0] += sums[0] + (a0[0]*w[0] + a0[1]*w[1] + a0[2]*w[2] + a0[3]*w[3])
		z[1] += sums[1] + (a0[1]*w[0] + a1[1]*w[1] + a1[2]*w[2] + a1[3]*w[3])
		z[2] += sums[2] + (a0[2]*w[0] + a1[2]*w[1] + a2[2]*w[2] + a2[3]*w[3])
		z[3] += sums[3] + (a0[3]*w[0] + a1[3]*w[1] + a2[3]*w[2] + a3[3]*w[3])
	}
}

// transformBack turns rows that are eigenvectors of the tridiagonal matrix into
// those of the matrix that was reduced.
//
// The reflections in the rows of V, last first, multiply to I − Vᵀ·L⁻¹·V, where
// L is the lower triangle of V·Vᵀ with ones on its diagonal.
func (r *reduction) transformBack(rows Matrix) {
	n := r.a.Rows
	panel := min(24+n/256*24, smallOrder)
	var l, solved, overlap Matrix
	for start := (n - 1) / panel * panel; start >= 0; start -= panel {
		end := min(start+panel, n)
		v, z := r.a.View(start, end, start, n), rows.ColRange(start, n)
		l.Resize(v.Rows, v.Rows)
		solved.Resize(v.Rows, v.Cols)
		overlap.Resize(n, v.Rows)
		for i := range v.Rows {
			clear(v.Row(i)[:i+1])
		}
		gemmPart(lower, N, T, 1, v, v, 0, l)
		for i := range v.Rows {
			l.Set(i, i, 1)
		}
		solved.CopyFrom(v)
		SolveLeft(N, l, solved)
		Gemm(N, T, 1, z, v, 0, overlap)
		Gemm(N, N, -1, overlap, solved, 1, z)
	}
}
