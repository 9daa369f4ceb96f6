package prior

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/pages"
)

const covarianceKey = "prior.covariance"

// fileRounding is the error in a correlation that saving it may have caused.
const fileRounding = 1e-6

// Dense returns the covariance with the entries of c, which must be symmetric and
// positive semi-definite to about six digits of its correlations. Checking that
// takes O(m³).
func Dense(c mat.Matrix) (Covariance, error) {
	if d, ok := c.(*mat.Dense); c == nil || ok && d == nil {
		return nil, fault.Key(covarianceKey, "there is no matrix")
	}
	n, cols := c.Dims()
	if n != cols || n == 0 {
		return nil, fault.Key(covarianceKey, "must be square and not empty, got %d×%d", n, cols)
	}
	if err := memory.Check(covarianceKey, fmt.Sprintf("a covariance of %d unknowns", n), 16*float64(n)*float64(n)); err != nil {
		return nil, err
	}
	e := &explicit{matrix: dense.New(n, n)}
	e.matrix.Mat().Copy(c)
	if err := e.symmetrize(); err != nil {
		return nil, err
	}
	if _, ok := e.factor(e.slack()); !ok {
		return nil, fault.Key(covarianceKey, "is not positive semi-definite: some combination of the unknowns would have a negative variance")
	}
	return e, nil
}

// explicit is a covariance given by its entries.
type explicit struct {
	matrix dense.Matrix
	copies pages.Shelf[dense.Matrix]
}

func (e *explicit) Len() int { return e.matrix.Rows }

func (e *explicit) Diagonal() []float64 {
	variance := make([]float64, e.Len())
	for i := range variance {
		variance[i] = e.matrix.At(i, i)
	}
	return variance
}

func (e *explicit) Apply(dst, x *mat.Dense) {
	to, from := blocks(e.Len(), dst, x)
	input := e.copies.Get()
	defer e.copies.Put(input)
	input.Resize(from.Rows, from.Cols)
	input.CopyFrom(from)
	dense.Gemm(dense.N, dense.N, 1, e.matrix, *input, 0, to)
}

func (e *explicit) std() []float64 {
	std := e.Diagonal()
	for i, variance := range std {
		std[i] = math.Sqrt(variance)
	}
	return std
}

// symmetrize checks each pair of entries, and replaces both by their mean.
func (e *explicit) symmetrize() error {
	std := e.std()
	for i := range e.Len() {
		if !finite(std[i]) {
			return fault.Key(covarianceKey, "the variance in row %d must be finite and not negative, got %g", i+1, e.matrix.At(i, i))
		}
		for j := range i {
			lower, upper, most := e.matrix.At(i, j), e.matrix.At(j, i), std[i]*std[j]
			switch {
			case !finite(lower) || !finite(upper):
				return fault.Key(covarianceKey, "the entries between rows %d and %d must be finite, got %g and %g", j+1, i+1, upper, lower)
			case math.Abs(lower-upper) > 10*fileRounding*most:
				return fault.Key(covarianceKey, "is not symmetric: row %d, column %d is %g, but row %d, column %d is %g", j+1, i+1, upper, i+1, j+1, lower)
			case math.Abs(lower) > (1+e.slack())*most:
				return fault.Key(covarianceKey, "is not positive semi-definite: row %d, column %d is %g, and the two variances allow at most %g", i+1, j+1, lower, most)
			}
			mean := lower + (upper-lower)/2
			e.matrix.Set(i, j, mean)
			e.matrix.Set(j, i, mean)
		}
	}
	return nil
}

// slack is how far rounding may have lowered an eigenvalue of the correlations.
func (e *explicit) slack() float64 { return fileRounding * (1 + 2*math.Sqrt(float64(e.Len()))) }

// factor returns the Cholesky factor of the covariance, with each variance raised
// by the given share. It works on the correlations, since unknowns may differ in
// their units, and some may have no variance.
func (e *explicit) factor(jitter float64) (dense.Matrix, bool) {
	std, inverse := e.std(), make([]float64, e.Len())
	for i, s := range std {
		if s > 0 {
			inverse[i] = 1 / s
		}
	}
	lower := e.matrix.Clone()
	lower.ScaleRows(inverse)
	lower.ScaleCols(inverse)
	lower.AddDiagonal(jitter)
	if dense.Cholesky(lower) != nil {
		return dense.Matrix{}, false
	}
	lower.ScaleRows(std)
	return lower, true
}

// sampler takes the least jitter that lets a singular matrix be factored.
func (e *explicit) sampler(ctx context.Context) (draw, error) {
	for jitter := 1e-12; ctx.Err() == nil; jitter *= 100 {
		if lower, ok := e.factor(min(jitter, e.slack())); ok {
			return func(rng *rand.Rand) []float64 {
				field := make([]float64, e.Len())
				dense.Gemv(dense.N, 1, lower, normals(rng, e.Len()), 0, field)
				return field
			}, nil
		}
		if jitter >= e.slack() {
			return nil, errors.New("prior: the covariance has no Cholesky factor")
		}
	}
	return nil, ctx.Err()
}
