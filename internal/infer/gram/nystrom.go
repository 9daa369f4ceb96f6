package gram

import (
	"fmt"

	"github.com/oed/oed/internal/num/dense"
)

// rounding is the size of a direction, relative to the largest, that is lost in
// the rounding of a Gram matrix.
const rounding = 1e-14

// A Nystrom approximation of K is FFᵀ with F = KC, where the columns of C span a
// sketch and CᵀKC = I. It never exceeds K. Dependent measurements leave it
// fewer columns than the sketch has.
type Nystrom struct {
	Coefficients dense.Matrix // C
	Factor       dense.Matrix // F

	within    dense.Matrix // ZᵀF, the part of F inside the sketch
	projected dense.Matrix // FᵀF
	inner     dense.Matrix // the Cholesky factor of I + FᵀF
}

// Nystrom returns the approximation from the sketch as it is now.
func (k *Sketch) Nystrom() (*Nystrom, error) { return NewNystrom(k.Basis, k.Image) }

// NewNystrom returns the approximation from an orthonormal basis Z and its image KZ.
func NewNystrom(basis, image dense.Matrix) (*Nystrom, error) {
	core, largest := dense.Mul(dense.T, dense.N, basis, image), 0.0
	if err := checkDiagonal(core); err != nil {
		return nil, err
	}
	for i := range core.Rows {
		largest = max(largest, core.At(i, i))
		for j := range i {
			mean := (core.At(i, j) + core.At(j, i)) / 2
			core.Set(i, j, mean)
			core.Set(j, i, mean)
		}
	}
	root, pivots := dense.PivotedCholesky(core.Clone(), rounding*largest)
	r := len(pivots)
	a := &Nystrom{
		Coefficients: Columns(basis, pivots), Factor: Columns(image, pivots),
		within: Columns(core, pivots), projected: dense.New(r, r), inner: dense.New(r, r),
	}
	for _, columns := range []dense.Matrix{a.Coefficients, a.Factor, a.within} {
		dense.SolveRight(dense.T, root, columns)
	}
	dense.Syrk(dense.T, 1, a.Factor, 0, a.projected)
	_, err := FactorShifted(a.inner, func(l dense.Matrix) { l.CopyFrom(a.projected) })
	return a, err
}

// Columns returns a copy of some columns of a.
func Columns(a dense.Matrix, cols []int) dense.Matrix {
	picked := dense.New(a.Rows, len(cols))
	for i := range a.Rows {
		from, to := a.Row(i), picked.Row(i)
		for j, c := range cols {
			to[j] = from[c]
		}
	}
	return picked
}

// Rank returns the number of columns of F.
func (a *Nystrom) Rank() int { return a.Factor.Cols }

// LogDet returns log det(I + FFᵀ).
func (a *Nystrom) LogDet() float64 { return LogDet(a.inner) }

// Precondition sets x = (I + FFᵀ)⁻¹x, which approximates (I + K)⁻¹x.
func (a *Nystrom) Precondition(x dense.Matrix) {
	t := dense.Mul(dense.T, dense.N, a.Factor, x)
	dense.SolveCholesky(a.inner, t)
	dense.Gemm(dense.N, dense.N, -1, a.Factor, t, 1, x)
}

// Remainder returns (K − FFᵀ)·x, given K·x.
func (a *Nystrom) Remainder(x, image dense.Matrix) dense.Matrix {
	rest := image.Clone()
	dense.Gemm(dense.N, dense.N, -1, a.Factor, dense.Mul(dense.T, dense.N, a.Factor, x), 1, rest)
	return rest
}

// Values returns the eigenvalues of FFᵀ, descending.
func (a *Nystrom) Values() ([]float64, error) { return dense.SymValues(a.projected.Clone()) }

// Modes solves the eigenproblem projected on the sketch. The values descend, and
// the eigenvectors are V = HᵀC·rotation, with VᵀΓV = I. The single-pass variant
// projects K itself, where the two-pass one projects K².
func (a *Nystrom) Modes(singlePass bool) (values []float64, rotation dense.Matrix, err error) {
	projected := a.projected.Clone()
	if singlePass {
		dense.Syrk(dense.T, 1, a.within, 0, projected)
	}
	if values, rotation, err = dense.SymEigen(projected); err != nil {
		return nil, rotation, fmt.Errorf("eigenvalues of the sketch: %w", err)
	}
	for i, v := range values {
		values[i] = max(v, 0)
	}
	return values, rotation, nil
}
