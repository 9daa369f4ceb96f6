package prior

import (
	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/fft"
)

// single is a covariance on a grid whose products are in single precision.
type single struct {
	*onGrid
	rounded *fft.Single
}

// Single returns the same covariance with products that take half the time and keep
// seven digits, or nil where the processor has none.
func (c *onGrid) Single() Covariance {
	if rounded := c.matrix.Single(); rounded != nil {
		return single{c, rounded}
	}
	return nil
}

func (c single) Apply(dst, x *mat.Dense) { c.rounded.Apply(blocks(c.Len(), dst, x)) }
