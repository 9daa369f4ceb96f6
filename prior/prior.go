package prior

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/dense"
)

// Prior is the distribution N(Mean + Drift·β, Covariance), with β unknown.
type Prior struct {
	Covariance Covariance
	Drift      *mat.Dense // a row for each unknown; nil where the mean is known
	Mean       []float64  // a value for each unknown; nil is zero
}

// Operator is a linear map that acts on blocks.
type Operator interface {
	// Dims returns the shape of the map's matrix A.
	Dims() (rows, cols int)
	// Apply overwrites dst with A·x.
	Apply(dst, x *mat.Dense)
	// ApplyTranspose overwrites dst with Aᵀ·y.
	ApplyTranspose(dst, y *mat.Dense)
}

// Covariance is a symmetric positive semi-definite matrix Γ that acts on blocks.
type Covariance interface {
	// Len returns the number of unknowns.
	Len() int
	// Apply overwrites dst with Γ·x. The two may be the same block, but must
	// not overlap otherwise.
	Apply(dst, x *mat.Dense)
	// Diagonal returns the variance of each unknown, in a new slice.
	Diagonal() []float64
}

// blocks views the arguments of a product with a covariance of n unknowns.
func blocks(n int, dst, x *mat.Dense) (to, from dense.Matrix) {
	to, from = dense.Of(dst), dense.Of(x)
	if to.Rows != n || from.Rows != n || to.Cols != from.Cols {
		panic(fmt.Sprintf("prior: a covariance of %d unknowns cannot map a %d×%d block to a %d×%d block",
			n, from.Rows, from.Cols, to.Rows, to.Cols))
	}
	return to, from
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func positive(v float64) bool { return v > 0 && finite(v) }
