package prior

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/fft"
	"github.com/oed/oed/internal/num/piecewise"
	"github.com/oed/oed/internal/sys/memory"
)

// onGrid is a stationary covariance on a grid, applied by FFT.
type onGrid struct {
	stationary
	matrix *fft.Toeplitz
}

func newOnGrid(ctx context.Context, g *Grid, s stationary) (Covariance, error) {
	k := s.kernel
	matrix, err := fft.New(ctx, stencil(g.cells, g.Spacing(), k.metric(), k.correlation().table(k.Variance), k.Nugget))
	if err != nil {
		return nil, err
	}
	return &onGrid{s, matrix}, nil
}

// checkGridMemory refuses a grid on which one block of 16 vectors could not be
// multiplied.
func checkGridMemory(cells [3]int) error {
	const width = 16
	size := Point{float64(cells[0]), float64(cells[1]), float64(cells[2])}
	count := size[0] * size[1] * size[2]
	return memory.Check("domain.cells", fmt.Sprintf("a grid of %.0f cells", count), 8*width*count+fft.Bytes(size, width))
}

// stencil tabulates a covariance at the lags between cells.
func stencil(cells [3]int, spacing Point, m metric, covariance *piecewise.Table, nugget float64) fft.Stencil {
	step := m.scale(Point{spacing[0]})
	return fft.Stencil{Cells: cells, Rotated: m.rotated(), Row: func(dst []float64, y, z int) {
		start := m.scale(Point{0, float64(y) * spacing[1], float64(z) * spacing[2]})
		for x := range dst {
			u, v := start[0]+float64(x)*step[0], start[1]+float64(x)*step[1]
			dst[x] = u*u + v*v + start[2]*start[2]
		}
		covariance.Map(dst)
		if y == 0 && z == 0 {
			dst[0] += nugget
		}
	}}
}

func (c *onGrid) Apply(dst, x *mat.Dense) { c.matrix.Apply(blocks(c.Len(), dst, x)) }
