package prior

import "context"

// Merged returns the covariance of the grid whose cells are blocks of so many of
// these. The last block along an axis may reach past the end.
func (c *onGrid) Merged(ctx context.Context, block [3]int) (Covariance, error) {
	g, kernel := *c.domain.(*Grid), c.kernel
	for axis := range g.dim {
		blocks := (g.cells[axis] + block[axis] - 1) / block[axis]
		g.size[axis] *= float64(blocks*block[axis]) / float64(g.cells[axis])
		g.cells[axis] = blocks
		kernel.Nugget /= float64(block[axis])
	}
	return newOnGrid(ctx, &g, stationary{&g, kernel}.kriged())
}
