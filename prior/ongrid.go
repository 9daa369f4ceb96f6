package prior

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/covariogram"
	"github.com/oed/oed/internal/num/fft"
	"github.com/oed/oed/internal/sys/memory"
)

// onGrid is a stationary covariance on a grid, applied by FFT.
type onGrid struct {
	kriged
	matrix *fft.Toeplitz
}

func newOnGrid(ctx context.Context, g *Grid, k kriged) (*onGrid, error) {
	matrix, err := fft.New(ctx, stencil(g.cells, g.Spacing(), k.kernel, k.sum))
	return &onGrid{k, matrix}, err
}

// Squares returns Σ_t weights_t·Γ(t, i)² for each unknown i, by one product.
func (c *onGrid) Squares(ctx context.Context, weights []float64) ([]float64, error) {
	squared, err := newOnGrid(ctx, c.domain.(*Grid), c.squared())
	if err != nil {
		return nil, err
	}
	return product(squared, weights), nil
}

// checkGridMemory refuses a grid on which one block of 16 vectors could not be
// multiplied.
func checkGridMemory(cells [3]int) error {
	const width = 16
	size := Point{float64(cells[0]), float64(cells[1]), float64(cells[2])}
	count := size[0] * size[1] * size[2]
	return memory.Check("domain.cells", fmt.Sprintf("a grid of %.0f cells", count), 8*width*count+fft.Bytes(size, width))
}

// stencil tabulates a function with the axes of a kernel at the lags between cells.
func stencil(cells [3]int, spacing Point, k Kernel, sum *covariogram.Sum) fft.Stencil {
	s := fft.Stencil{Cells: cells, Row: func(dst []float64, y, z int) {
		sum.Line(dst, Point{0, float64(y) * spacing[1], float64(z) * spacing[2]}, spacing[0])
		if y == 0 && z == 0 {
			dst[0] += sum.Nugget
		}
	}}
	for _, term := range k.terms() {
		m := term.metric()
		s.Rotated, s.Tilted = s.Rotated || m.rotated(), s.Tilted || m.tilted()
	}
	return s
}

func (c *onGrid) Apply(dst, x *mat.Dense) { c.matrix.Apply(blocks(c.Len(), dst, x)) }
