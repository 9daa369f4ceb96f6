package dense

import (
	"errors"
	"math"
)

// ErrNotPositive means that a matrix is not positive definite, to rounding.
var ErrNotPositive = errors.New("the matrix is not positive definite")

// Cholesky overwrites a with the lower triangular L of a = L·Lᵀ, zeros included.
// After ErrNotPositive, which NaN and infinity also cause, a is unspecified.
func Cholesky(a Matrix) error {
	mustBeSquare("Cholesky", a)
	const scalarOrder = 13
	if a.Rows > smallOrder {
		return choleskyByHalves(a)
	}
	var err error
	if a.Rows > scalarOrder {
		err = smallCholesky(&a)
	} else {
		err = scalarCholesky(a.operand(N), a.Rows)
	}
	a.clearUpper()
	return err
}

func choleskyByHalves(a Matrix) error {
	first, below, second := a.quarters()
	if err := Cholesky(first); err != nil {
		return err
	}
	a.View(0, first.Rows, first.Rows, a.Cols).Zero()
	SolveRight(T, first, below)
	gemmPart(lower, N, T, -1, below, below, 1, second)
	return Cholesky(second)
}

// smallCholesky builds Lᵀ, whose rows suit the kernel, a strip at a time.
func smallCholesky(a *Matrix) error {
	n := a.Rows
	space := getScratch()
	defer space.release()
	u := space.matrix(n, n)
	u.TransposeFrom(*a)
	s := task{a: u.operand(T), b: u.operand(N), c: u.operand(N), alpha: -1, beta: 1}
	for i := 0; i < n; i += s.rows {
		s.rows = min(n-i, kernels.stripRows)
		corner := i * (u.Stride + 1)
		s.a.at, s.b.at, s.c.at, s.depth = i, i, corner, i
		if s.cols, s.solve = s.rows, false; i > 0 {
			s.strip()
		}
		if err := scalarCholesky(s.a.from(0, i), s.rows); err != nil {
			return err
		}
		s.b.at, s.c.at = i+s.rows, corner+s.rows
		if s.cols, s.solve = n-i-s.rows, true; s.cols > 0 {
			s.strip()
		}
	}
	a.TransposeFrom(u)
	return nil
}

// scalarCholesky factors the lower triangle of order n at the start of l, two
// rows at a time.
func scalarCholesky(l operand, n int) error {
	data, down, right := l.data, l.row, l.col
	for j := range n {
		start := l.at + j*down
		corner := start + j*right
		pivot := data[corner]
		if !(pivot > 0 && pivot <= math.MaxFloat64) {
			return ErrNotPositive
		}
		root := math.Sqrt(pivot)
		inverse := 1 / root
		data[corner] = root
		for i := 1; i < n-j; i += 2 {
			k := min(i+1, n-j-1)
			first, second := i*down, k*down
			x, y := data[corner+first], data[corner+second]
			for at := start; at < corner; at += right {
				x, y = x-data[at]*data[at+first], y-data[at]*data[at+second]
			}
			x, y = x*inverse, y*inverse
			data[corner+first], data[corner+second] = x, y
			xx, yy := corner+first+i*right, corner+second+k*right
			data[xx], data[yy] = data[xx]-x*x, data[yy]-y*y
		}
	}
	return nil
}

// InvertCholesky overwrites the factor l with both triangles of (l·lᵀ)⁻¹.
func InvertCholesky(l Matrix) {
	mustBeSquare("InvertCholesky", l)
	if l.Rows <= smallOrder {
		space := getScratch()
		Syrk(T, 1, smallInverse(space, &l), 0, l)
		space.release()
		return
	}
	// With g = l₂₁·l₁₁⁻¹, and x₁, x₂ the results for the two diagonal blocks
	// alone, the inverse is [x₁ + gᵀx₂g, −gᵀx₂; −x₂g, x₂].
	first, below, second := l.quarters()
	beside := l.View(0, first.Rows, first.Rows, l.Cols)
	SolveRight(N, first, below)
	InvertCholesky(first)
	InvertCholesky(second)
	Gemm(T, N, -1, below, second, 0, beside)
	gemmPart(lower, N, N, -1, beside, below, 1, first)
	first.mirror(N)
	below.TransposeFrom(beside)
}

// PivotedCholesky factors a positive semi-definite matrix, largest remaining
// diagonal first, until none exceeds floor or 0. It returns the r rows taken and
// the r × r lower triangular l with a[pivots, pivots] = l·lᵀ, in a's storage.
func PivotedCholesky(a Matrix, floor float64) (l Matrix, pivots []int) {
	mustBeSquare("PivotedCholesky", a)
	const panel = 64
	n := a.Rows
	a.mirror(N) // the rows of lᵀ are built in the upper triangle
	pivots = make([]int, n)
	remaining, above := make([]float64, n), make([]float64, panel)
	for i := range n {
		pivots[i], remaining[i] = i, a.At(i, i)
	}
	rank, start := 0, 0 // the trailing block lacks the updates of rows [start, rank)
	for ; rank < n; rank++ {
		best := rank + largest(remaining[rank:])
		if !(remaining[best] > max(floor, 0)) {
			break
		}
		if rank-start == panel {
			done := a.View(start, rank, rank, n)
			gemmPart(upper, T, N, -1, done, done, 1, a.View(rank, n, rank, n))
			start = rank
		}
		a.swapInUpper(rank, best)
		pivots[rank], pivots[best] = pivots[best], pivots[rank]
		remaining[rank], remaining[best] = remaining[best], remaining[rank]

		root, row := math.Sqrt(remaining[rank]), a.Row(rank)[rank+1:]
		for i := start; i < rank; i++ {
			above[i-start] = a.At(i, rank)
		}
		Gemv(T, -1/root, a.View(start, rank, rank+1, n), above[:rank-start], 1/root, row)
		a.Set(rank, rank, root)
		for j, v := range row {
			remaining[rank+1+j] -= v * v
		}
	}
	l = a.View(0, rank, 0, rank)
	l.mirror(T)
	l.clearUpper()
	return l, pivots[:rank]
}

// largest returns the index of the first greatest value.
func largest(v []float64) int {
	best := 0
	for i, x := range v {
		if x > v[best] {
			best = i
		}
	}
	return best
}

// swapInUpper exchanges indices p ≤ q of a symmetric matrix that is held above
// its diagonal.
func (m Matrix) swapInUpper(p, q int) {
	swap := func(x, y int) { m.Data[x], m.Data[y] = m.Data[y], m.Data[x] }
	for i := range p {
		swap(i*m.Stride+p, i*m.Stride+q)
	}
	for i := p + 1; i < q; i++ {
		swap(p*m.Stride+i, i*m.Stride+q)
	}
	for j := q + 1; j < m.Cols; j++ {
		swap(p*m.Stride+j, q*m.Stride+j)
	}
}
