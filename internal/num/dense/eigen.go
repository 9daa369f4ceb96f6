package dense

import (
	"cmp"
	"errors"
	"math"
	"slices"

	lapack "gonum.org/v1/gonum/lapack/gonum"
)

var (
	errNotFinite     = errors.New("the matrix of an eigenproblem holds NaN or infinity")
	errNoConvergence = errors.New("the eigenvalues did not converge")
)

// SymEigen returns the eigenvalues of a symmetric matrix, descending, and its
// eigenvectors as columns in the same order. It may destroy a.
//
// It reduces a to tridiagonal form and solves that by divide and conquer. The
// largest diagonal entries are taken first, which keeps the small eigenvalues of
// a graded matrix far more accurate than rounding in its norm would.
func SymEigen(a Matrix) (values []float64, vectors Matrix, err error) {
	r, err := reduce(a)
	if err != nil {
		return nil, Matrix{}, err
	}
	n := a.Rows
	rows, spare, err := tridiagonalEigen(r.diagonal, r.beside)
	if err != nil {
		return nil, Matrix{}, err
	}
	r.transformBack(rows)

	order := descending(r.diagonal)
	values = make([]float64, n)
	for i, from := range order {
		values[i] = r.diagonal[from] / r.scale
		sorted := spare.Row(i)
		for j, v := range rows.Row(from) {
			sorted[r.order[j]] = v
		}
	}
	vectors = Shape(n, n, rows.Data)
	vectors.TransposeFrom(spare)
	return values, vectors, nil
}

// SymValues is SymEigen without the vectors.
func SymValues(a Matrix) ([]float64, error) {
	r, err := reduce(a)
	if err != nil {
		return nil, err
	}
	// Dsterf panics where it has to scale up a block of tiny entries. Beside a matrix
	// of size 1 they are far below rounding, so such a block is taken as diagonal.
	for i, v := range r.beside {
		if math.Abs(v) < 1e-100 {
			r.beside[i] = 0
		}
	}
	if !(lapack.Implementation{}).Dsterf(a.Rows, r.diagonal, r.beside) {
		return nil, errNoConvergence
	}
	slices.Reverse(r.diagonal)
	Scale(r.diagonal, 1/r.scale)
	return r.diagonal, nil
}

// descending returns the indices of v from its greatest value to its least.
func descending(v []float64) []int {
	order := make([]int, len(v))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(v[j], v[i]) })
	return order
}

func newPadded(rows, cols int) Matrix {
	m := New(rows, paddedStride(cols))
	m.Cols = cols
	return m
}

// reduce sorts and scales a symmetric matrix, and makes it tridiagonal.
func reduce(a Matrix) (*reduction, error) {
	mustBeSquare("an eigenproblem", a)
	n := a.Rows
	a.mirror(N)
	r := &reduction{a: newPadded(n, n), diagonal: make([]float64, n), beside: make([]float64, n)}
	for i := range n {
		r.diagonal[i] = math.Abs(a.At(i, i))
	}
	r.order = descending(r.diagonal)
	var top magnitude
	for i, from := range r.order {
		source, row := a.Row(from), r.a.Row(i)
		for j := i; j < n; j++ {
			row[j] = source[r.order[j]]
			top = max(top, magnitudeOf(row[j]))
		}
	}
	if !top.finite() {
		return nil, errNotFinite
	}
	r.scale = top.unitScale()
	Scale(r.a.Data, r.scale)
	r.tridiagonalize()
	return r, nil
}
