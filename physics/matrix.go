package physics

import (
	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/prior"
)

// Matrix returns m as an operator. A *mat.Dense is shared, and must not change
// afterwards; any other matrix is copied.
func Matrix(m mat.Matrix) prior.Operator {
	stored, ok := m.(*mat.Dense)
	if !ok {
		stored = mat.DenseCopyOf(m)
	}
	return operator.Stored(dense.Of(stored))
}
