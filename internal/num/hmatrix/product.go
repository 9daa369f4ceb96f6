package hmatrix

import (
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/par"
)

const (
	// mostShares is fixed, so that sums have one order at any thread count.
	mostShares = 8
	// leastShare is the number of values that is worth a core.
	leastShare = 1 << 19
	// mostColumns limits the work space of a product.
	mostColumns = 16
)

// share cuts the blocks into runs that take about the same time.
func (m *Matrix) share() {
	total := 0
	for i := range m.blocks {
		total += m.blocks[i].values()
	}
	m.shares = runs(m.blocks, max(total/mostShares+1, leastShare), func(i int) int { return m.blocks[i].values() })
}

// A space holds a product's vectors as rows, in the tree's order.
type space struct {
	x    dense.Matrix
	sums [mostShares]dense.Matrix // the product with each share of the blocks
}

// Apply overwrites dst with the product of m and x, which may be the same block.
func (m *Matrix) Apply(dst, x dense.Matrix) {
	s := m.spaces.Get()
	defer m.spaces.Put(s)
	for lo := 0; lo < x.Cols; lo += mostColumns {
		hi := min(lo+mostColumns, x.Cols)
		m.apply(s, dst.ColRange(lo, hi), x.ColRange(lo, hi))
	}
}

func (m *Matrix) apply(s *space, dst, x dense.Matrix) {
	s.x.Resize(x.Cols, x.Rows)
	for i, original := range m.order {
		for j, v := range x.Row(original) {
			s.x.Set(j, i, v)
		}
	}
	par.Do(len(m.shares), func(i int) {
		w := m.workers.Get()
		defer m.workers.Put(w)
		s.sums[i].Resize(x.Cols, x.Rows)
		s.sums[i].Zero()
		for j := range m.shares[i] {
			m.addBlock(s.sums[i], &m.shares[i][j], s.x, w)
		}
	})
	s.x.Zero()
	for i := range m.shares {
		s.x.AddScaled(1, s.sums[i])
	}
	for i, original := range m.order {
		row := dst.Row(original)
		for j := range row {
			row[j] = s.x.At(j, i)
		}
	}
}
