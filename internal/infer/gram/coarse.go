package gram

import (
	"context"
	"math"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/prior"
)

const (
	// cellsPerMode is how many blocks a coarse system has for each mode that it must resolve.
	cellsPerMode = 28
	// leastBlocks along an axis are kept, as far as it has cells.
	leastBlocks = 12
	// leastMerged is the fewest cells in a block for which a coarse system pays.
	leastMerged = 8
)

// A gridded covariance is a kernel on a grid.
type gridded interface {
	Domain() prior.Domain
	// Merged returns the covariance of the grid whose cells are blocks of so many.
	Merged(ctx context.Context, block [3]int) (prior.Covariance, error)
	// Single returns the covariance in single precision, or nil.
	Single() prior.Covariance
}

// grid returns the grid on which Γ is a kernel, or nil.
func (s *System) grid() *prior.Grid {
	if c, ok := s.Covariance.(gridded); ok {
		g, _ := c.Domain().(*prior.Grid)
		return g
	}
	return nil
}

// A Coarse system has the measurements of a finer one, and an unknown for each block
// of its cells. Its K is close to the fine one in the leading modes. It only steers:
// no number that is reported comes from it.
type Coarse struct {
	*System
	owners []int32 // the block of each fine cell
}

// Coarse returns a system that resolves about so many modes, or nil if none is much
// cheaper than s.
func (s *System) Coarse(ctx context.Context, modes int) (*Coarse, error) {
	g := s.grid()
	if g == nil || s.M < SweepCells {
		return nil, nil
	}
	block, blocks := blocksOf(g.Cells(), cellsPerMode*modes)
	c := &Coarse{System: &System{N: s.N, M: blocks[0] * blocks[1] * blocks[2], P: s.P, scale: s.scale, unseen: s.unseen, blocks: new(pages.Shelf[dense.Matrix])}}
	if leastMerged*c.M > s.M {
		return nil, nil
	}
	c.owners = ownersOf(g.Cells(), block, blocks)
	var err error
	if c.jacobian, err = operator.Merge(ctx, s.jacobian, c.owners, c.M, memory.Limit()/8); c.jacobian == nil || err != nil {
		return nil, err
	}
	if c.Covariance, err = s.Covariance.(gridded).Merged(ctx, block); err != nil {
		return nil, err
	}
	c.Drift = dense.New(c.M, s.P)
	shares := make([]float64, c.M)
	for i, owner := range c.owners {
		shares[owner]++
		for j, v := range s.Drift.Row(i) {
			c.Drift.Data[int(owner)*s.P+j] += v
		}
	}
	for i, cells := range shares {
		shares[i] = 1 / cells
	}
	c.Drift.ScaleRows(shares)
	return c, nil
}

// blocksOf returns the largest block of cells that leaves so many blocks, and their
// number along each axis.
func blocksOf(cells [3]int, least int) (block, blocks [3]int) {
	block, blocks = [3]int{1, 1, 1}, cells
	for side := 2; side <= max(cells[0], cells[1], cells[2])/leastBlocks; side++ {
		var wider, fewer [3]int
		for axis, n := range cells {
			wider[axis] = max(1, min(side, n/leastBlocks))
			fewer[axis] = (n + wider[axis] - 1) / wider[axis]
		}
		if fewer[0]*fewer[1]*fewer[2] < least {
			break
		}
		block, blocks = wider, fewer
	}
	return block, blocks
}

func ownersOf(cells, block, blocks [3]int) []int32 {
	owners := pages.Make[int32](cells[0] * cells[1] * cells[2])
	for x := range cells[0] {
		owners[x] = int32(x / block[0])
	}
	for row := 1; row < cells[1]*cells[2]; row++ {
		first := int32((row/cells[1]/block[2]*blocks[1] + row%cells[1]/block[1]) * blocks[0])
		for x, owner := range owners[:cells[0]] {
			owners[row*cells[0]+x] = first + owner
		}
	}
	return owners
}

// Target returns the weights of a fine target on the blocks. It has no forms.
func (c *Coarse) Target(fine *Target) *Target {
	t := &Target{Weights: make([]float64, c.M+c.P), Roots: make([]float64, c.M+c.P), Total: fine.Total}
	for i, owner := range c.owners {
		t.Weights[owner] += fine.Weights[i]
	}
	copy(t.Weights[c.M:], fine.Weights[len(c.owners):])
	for i, w := range t.Weights {
		t.Roots[i] = math.Sqrt(w)
	}
	return t
}

// Refine turns an eigenvector of W^½·Γ_post·W^½ on the blocks into a guess on the cells.
func (c *Coarse) Refine(vector []float64, coarse, fine *Target) []float64 {
	guess := pages.Make[float64](len(fine.Roots))
	for i, owner := range c.owners {
		if w := fine.Roots[i]; w > 0 {
			guess[i] = w / coarse.Roots[owner] * vector[owner]
		}
	}
	copy(guess[len(c.owners):], vector[c.M:])
	return guess
}
