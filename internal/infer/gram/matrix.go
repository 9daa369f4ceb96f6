package gram

import (
	"context"
	"fmt"
	"math"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
)

// Matrix returns K, for n products with Γ.
func (s *System) Matrix(ctx context.Context) (dense.Matrix, error) {
	k, _, err := s.Matrices(ctx, nil)
	return k, err
}

// Diagonal returns that of K, for n products with Γ.
func (s *System) Diagonal(ctx context.Context) ([]float64, error) {
	diagonal := make([]float64, s.N)
	return diagonal, s.Stream(ctx, "", s.N, func(lo, hi int, field dense.Matrix) {
		k := dense.New(hi-lo, hi-lo)
		s.SpreadRows(field, lo, hi)
		s.span(lo, hi).Measure(k, field)
		for i := range k.Rows {
			diagonal[lo+i] = k.At(i, i)
		}
	})
}

// Matrices returns K and, if there are weights w for the cells, HΓ·diag(w)·ΓHᵀ.
func (s *System) Matrices(ctx context.Context, weights []float64) (k, weighted dense.Matrix, err error) {
	if d, ok := s.jacobian.(*decorrelated); ok {
		return d.matrices(ctx, *s, weights)
	}
	if err = s.checkRoom(weights, 1); err != nil {
		return k, weighted, err
	}
	k = dense.New(s.N, s.N)
	if weights != nil {
		weighted = dense.New(s.N, s.N)
	}
	lower := func(a dense.Matrix) lowerRows { return func(lo, hi int) dense.Matrix { return a.View(lo, hi, 0, hi) } }
	if err = s.fillLower(ctx, weights, lower(k), lower(weighted)); err != nil {
		return k, weighted, err
	}
	mirrorLower(k)
	mirrorLower(weighted)
	return k, weighted, nil
}

// Staircases is Matrices in half the memory.
func (s *System) Staircases(ctx context.Context, weights []float64) (k, weighted dense.Staircase, err error) {
	if err = s.checkRoom(weights, 0.5); err != nil {
		return k, weighted, err
	}
	if k = dense.NewStaircase(s.N); weights != nil {
		weighted = dense.NewStaircase(s.N)
	}
	return k, weighted, s.fillLower(ctx, weights, k.Rows, weighted.Rows)
}

// checkRoom refuses Matrices of which the given share would not fit in memory.
func (s *System) checkRoom(weights []float64, share float64) error {
	bytes := 8 * share * float64(s.N) * float64(s.N)
	if weights != nil {
		bytes *= 2
	}
	return memory.Check("engine", fmt.Sprintf("the covariance matrix of %d measurements", s.N), bytes)
}

// lowerRows views a batch of rows of a symmetric matrix, and the columns before hi.
type lowerRows func(lo, hi int) dense.Matrix

// fillLower computes the lower triangles of Matrices.
func (s *System) fillLower(ctx context.Context, weights []float64, k, weighted lowerRows) error {
	var columns pages.Shelf[dense.Matrix]
	err := s.Stream(ctx, "covariance of the measurements", s.N, func(lo, hi int, field dense.Matrix) {
		s.SpreadRows(field, lo, hi)
		block := columns.Get()
		defer columns.Put(block)
		block.Resize(s.N, hi-lo)
		head, column := s.span(0, hi), block.RowRange(0, hi)
		head.Measure(column, field)
		k(lo, hi).TransposeFrom(column)
		if weights != nil {
			field.ScaleRows(weights)
			s.Smooth(field)
			head.Measure(column, field)
			weighted(lo, hi).TransposeFrom(column)
		}
	})
	for i := 0; i < s.N && err == nil; i++ {
		err = checkDiagonal(k(i, i+1).ColRange(i, i+1))
	}
	return err
}

const (
	// MostWhole is the largest pool whose Matrices a surrogate holds, unless it is told otherwise.
	MostWhole = 9000
	// LeastPatterned is the smallest for which it is worth looking for a few patterns in place of the second.
	LeastPatterned = 1500
)

// WholeRows returns the most measurements for which so many systems can each hold
// both Matrices, with room for two more to score all the measurements of one.
func WholeRows(systems int) int { return int(math.Sqrt(memory.Limit() / (2 * 8 * float64(systems+1)))) }

// mirrorLower copies the lower triangle of a square matrix to the upper.
func mirrorLower(a dense.Matrix) {
	par.Chunks(a.Rows, 64, func(lo, hi int) {
		a.View(lo, hi, hi, a.Cols).TransposeFrom(a.View(hi, a.Rows, lo, hi))
		a.View(lo, hi, lo, hi).MirrorLower()
	})
}

// TransposeLower turns a lower triangular matrix into its transpose.
func TransposeLower(l dense.Matrix) {
	par.Chunks(l.Rows, 64, func(lo, hi int) {
		l.View(0, lo, lo, hi).TransposeFrom(l.View(lo, hi, 0, lo))
		l.View(lo, hi, 0, lo).Zero()
		l.View(lo, hi, lo, hi).CopyFrom(l.View(lo, hi, lo, hi).Transposed())
	})
}

// TryShifted replaces k by the Cholesky factor of I + k, or reports false.
//
// Where the noise lies below the rounding of k, that sum may not be positive
// definite. It helps to raise the diagonal by a fraction of itself, the jitter.
func TryShifted(k dense.Matrix, jitter float64) bool {
	Shift(k, jitter)
	return dense.Cholesky(k) == nil
}

// Shift adds I and the jitter to k.
func Shift(k dense.Matrix, jitter float64) {
	for i := range k.Rows {
		k.Set(i, i, 1+k.At(i, i)+jitter*math.Abs(k.At(i, i)))
	}
}

// MoreJitter returns the jitter to try after one that failed.
func MoreJitter(failed float64) (float64, error) {
	if failed > 0.01 {
		return 0, fmt.Errorf("the covariance of the measurements: %w", dense.ErrNotPositive)
	}
	return max(10*failed, 1e-15), nil
}

// FactorShifted sets l to the Cholesky factor of I + k, which it takes from fill.
// It returns the least jitter that this needed: 0 means that nothing was changed.
func FactorShifted(l dense.Matrix, fill func(l dense.Matrix)) (jitter float64, err error) {
	for err == nil {
		if fill(l); TryShifted(l, jitter) {
			break
		}
		jitter, err = MoreJitter(jitter)
	}
	return jitter, err
}

// LogDet returns log det(LLᵀ) for a triangular l.
func LogDet(l dense.Matrix) float64 {
	// Logarithms are slow beside the small factors that searches make.
	fraction, exponent := 1.0, 0
	for i := range l.Rows {
		f, e := math.Frexp(fraction * l.At(i, i))
		fraction, exponent = f, exponent+e
	}
	return 2 * (math.Log(fraction) + float64(exponent)*math.Ln2)
}

// Inner returns the sum of the products of the entries of two matrices of one shape.
func Inner(a, b dense.Matrix) float64 {
	if n := a.Rows * a.Cols; a.Stride == a.Cols && b.Stride == b.Cols {
		return dense.Dot(a.Data[:n], b.Data[:n])
	}
	const fewColumns = 4 // are not worth a call
	sum := 0.0
	for i := range a.Rows {
		if a.Cols > fewColumns {
			sum += dense.Dot(a.Row(i), b.Row(i))
			continue
		}
		for j := range a.Cols {
			sum += a.At(i, j) * b.At(i, j)
		}
	}
	return sum
}
