package gram

import (
	"context"
	"fmt"
	"math"

	"github.com/oed/oed/internal/dense"
	"github.com/oed/oed/internal/memory"
	"github.com/oed/oed/internal/par"
)

// Matrix returns K, for n products with Γ.
func (s *System) Matrix(ctx context.Context) (dense.Matrix, error) {
	k, _, err := s.Matrices(ctx, nil)
	return k, err
}

// Matrices returns K and, if there are weights w for the cells, HΓ·diag(w)·ΓHᵀ.
func (s *System) Matrices(ctx context.Context, weights []float64) (k, weighted dense.Matrix, err error) {
	what := fmt.Sprintf("the covariance matrix of %d measurements", s.N)
	if err = memory.Check("engine", what, 2*8*float64(s.N)*float64(s.N)); err != nil {
		return k, weighted, err
	}
	k = dense.New(s.N, s.N)
	if weights != nil {
		weighted = dense.New(s.N, s.N)
	}
	err = s.Stream(ctx, "covariance of the measurements", s.N, func(lo, hi int, field dense.Matrix) {
		s.span(lo, hi).Spread(field, dense.Identity(hi-lo))
		rest, column := s.span(lo, s.N), dense.New(s.N-lo, hi-lo)
		rest.Measure(column, field)
		k.View(lo, hi, lo, s.N).TransposeFrom(column)
		if weights != nil {
			field.ScaleRows(weights)
			s.Smooth(field)
			rest.Measure(column, field)
			weighted.View(lo, hi, lo, s.N).TransposeFrom(column)
		}
	})
	if err != nil {
		return k, weighted, err
	}
	mirrorUpper(k)
	mirrorUpper(weighted)
	return k, weighted, checkDiagonal(k)
}

// mirrorUpper copies the upper triangle of a square matrix to the lower.
func mirrorUpper(a dense.Matrix) {
	par.Chunks(a.Rows, 64, func(lo, hi int) {
		a.View(lo, hi, 0, lo).TransposeFrom(a.View(0, lo, lo, hi))
		for i := lo; i < hi; i++ {
			for j := lo; j < i; j++ {
				a.Set(i, j, a.At(j, i))
			}
		}
	})
}

// FactorShifted sets l to the Cholesky factor of I + k, which it takes from fill.
//
// Where the noise lies below the rounding of k, that sum may not be positive
// definite. Its diagonal then grows by the least power of ten that helps, as a
// fraction of itself, which is returned: 0 means that nothing was changed.
func FactorShifted(l dense.Matrix, fill func(l dense.Matrix)) (jitter float64, err error) {
	for ; jitter < 1; jitter = max(10*jitter, 1e-15) {
		fill(l)
		for i := range l.Rows {
			l.Set(i, i, 1+l.At(i, i)+jitter*math.Abs(l.At(i, i)))
		}
		if dense.Cholesky(l) == nil {
			return jitter, nil
		}
	}
	return 0, fmt.Errorf("the covariance of the measurements: %w", dense.ErrNotPositive)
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

// ColumnDots returns the product of each column of a with the same one of b.
func ColumnDots(a, b dense.Matrix) []float64 {
	dots := make([]float64, a.Cols)
	for i := range a.Rows {
		other := b.Row(i)
		for j, v := range a.Row(i) {
			dots[j] += v * other[j]
		}
	}
	return dots
}

// Inner returns the sum of the products of the entries of two matrices of one shape.
func Inner(a, b dense.Matrix) float64 {
	if n := a.Rows * a.Cols; a.Stride == a.Cols && b.Stride == b.Cols {
		return dense.Dot(a.Data[:n], b.Data[:n])
	}
	sum := 0.0
	for i := range a.Rows {
		sum += dense.Dot(a.Row(i), b.Row(i))
	}
	return sum
}
