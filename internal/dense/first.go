package dense

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// Trans says whether a matrix enters transposed.
type Trans bool

// The two ways a matrix may enter.
const (
	N Trans = false
	T Trans = true
)

// ErrNotPositive means that a matrix is not positive definite.
var ErrNotPositive = errors.New("matrix is not positive definite")

func (t Trans) blas() blas.Transpose {
	if t {
		return blas.Trans
	}
	return blas.NoTrans
}
func (m Matrix) gen() blas64.General {
	return blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: max(1, m.Stride, m.Cols), Data: m.Data}
}
func (m Matrix) tri() blas64.Triangular {
	return blas64.Triangular{N: m.Rows, Stride: max(1, m.Stride), Data: m.Data, Uplo: blas.Lower, Diag: blas.NonUnit}
}
func (m Matrix) dims(t Trans) (int, int) {
	if t {
		return m.Cols, m.Rows
	}
	return m.Rows, m.Cols
}

// Gemm sets c to alpha·op(a)·op(b) + beta·c. A beta of 0 overwrites even NaN.
func Gemm(ta, tb Trans, alpha float64, a, b Matrix, beta float64, c Matrix) {
	if c.Rows == 0 || c.Cols == 0 {
		return
	}
	if _, k := a.dims(ta); k == 0 {
		for i := range c.Rows {
			if beta == 0 {
				clear(c.Row(i))
			}
			Scale(c.Row(i), beta)
		}
		return
	}
	blas64.Gemm(ta.blas(), tb.blas(), alpha, a.gen(), b.gen(), beta, c.gen())
}

// Mul returns op(a)·op(b) in new storage.
func Mul(ta, tb Trans, a, b Matrix) Matrix {
	m, _ := a.dims(ta)
	_, n := b.dims(tb)
	c := New(m, n)
	Gemm(ta, tb, 1, a, b, 0, c)
	return c
}

// Gemv sets y to alpha·op(a)·x + beta·y.
func Gemv(t Trans, alpha float64, a Matrix, x []float64, beta float64, y []float64) {
	Gemm(t, N, alpha, a, Column(x), beta, Column(y))
}

// Syrk sets both triangles of c to alpha·op(a)·op(a)ᵀ + beta·c.
func Syrk(t Trans, alpha float64, a Matrix, beta float64, c Matrix) {
	Gemm(t, !t, alpha, a, a, beta, c)
}

// Cholesky reads the lower triangle of a and leaves L, with zeros above.
func Cholesky(a Matrix) error {
	if a.Rows == 0 {
		return nil
	}
	if _, ok := lapack64.Potrf(blas64.Symmetric{N: a.Rows, Stride: a.Stride, Data: a.Data, Uplo: blas.Lower}); !ok {
		return ErrNotPositive
	}
	for i := range a.Rows {
		clear(a.Row(i)[i+1:])
	}
	return nil
}

// PivotedCholesky destroys a, and returns l with a[pivots, pivots] = l·lᵀ.
func PivotedCholesky(a Matrix, floor float64) (l Matrix, pivots []int) {
	n := a.Rows
	if n == 0 {
		return
	}
	top := math.Inf(-1)
	for i := range n {
		top = max(top, a.At(i, i))
	}
	if top <= floor {
		return
	}
	pivots = make([]int, n)
	_, r, _ := lapack64.Pstrf(blas64.Symmetric{N: n, Stride: a.Stride, Data: a.Data, Uplo: blas.Lower}, pivots, floor, make([]float64, 2*n))
	l = a.View(0, r, 0, r)
	for i := range r {
		clear(l.Row(i)[i+1:])
	}
	return l, pivots[:r]
}

// SolveLeft overwrites b with op(l)⁻¹·b.
func SolveLeft(t Trans, l, b Matrix) {
	if b.Rows*b.Cols > 0 {
		blas64.Trsm(blas.Left, t.blas(), 1, l.tri(), b.gen())
	}
}

// SolveRight overwrites b with b·op(l)⁻¹.
func SolveRight(t Trans, l, b Matrix) {
	if b.Rows*b.Cols > 0 {
		blas64.Trsm(blas.Right, t.blas(), 1, l.tri(), b.gen())
	}
}

// InvertLower overwrites l with its inverse.
func InvertLower(l Matrix) { lapack64.Trtri(l.tri()) }

// InvertCholesky overwrites both triangles of l with (l·lᵀ)⁻¹.
func InvertCholesky(l Matrix) {
	lapack64.Potri(l.tri())
	for i := range l.Rows {
		for j := range i {
			l.Set(j, i, l.At(i, j))
		}
	}
}

// SymEigen returns descending eigenvalues, and eigenvectors as columns. It destroys a.
func SymEigen(a Matrix) (values []float64, vectors Matrix, err error) {
	n := a.Rows
	if n == 0 {
		return
	}
	var e mat.EigenSym
	if !e.Factorize(mat.NewSymDense(n, a.Transposed().Data), true) {
		return nil, Matrix{}, errors.New("eigenvalues did not converge")
	}
	var v mat.Dense
	e.VectorsTo(&v)
	values, vectors = e.Values(nil), Of(&v)
	slices.Reverse(values)
	for i := range n {
		slices.Reverse(vectors.Row(i))
	}
	return values, vectors, nil
}

// SymValues returns descending eigenvalues. It destroys a.
func SymValues(a Matrix) ([]float64, error) {
	values, _, err := SymEigen(a)
	return values, err
}

// Orthonormalize makes the columns of q from the given one on orthonormal.
func Orthonormalize(q Matrix, from int) {
	if from == q.Cols {
		return
	}
	g := q.Clone().gen()
	tau, work := make([]float64, q.Cols), make([]float64, 64*q.Cols)
	lapack64.Geqrf(g, tau, work, len(work))
	lapack64.Orgqr(g, tau, work, len(work))
	q.ColRange(from, q.Cols).CopyFrom(Shape(q.Rows, q.Cols, g.Data).ColRange(from, q.Cols))
}
