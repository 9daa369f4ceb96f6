package hmatrix

import (
	"github.com/oed/oed/internal/dense"
	"github.com/oed/oed/internal/par"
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
	each, start, sum := max(total/mostShares+1, leastShare), 0, 0
	for i := range m.blocks {
		if sum += m.blocks[i].values(); sum >= each || i == len(m.blocks)-1 {
			m.shares, start, sum = append(m.shares, m.blocks[start:i+1]), i+1, 0
		}
	}
}

// A space holds a product's vectors as rows, in the tree's order.
type space struct {
	x     dense.Matrix
	parts [mostShares]part
}

// A part is the product with one share of the blocks.
type part struct{ sum, scratch dense.Matrix }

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
		p := &s.parts[i]
		p.sum.Resize(x.Cols, x.Rows)
		p.sum.Zero()
		for j := range m.shares[i] {
			m.addBlock(p, &m.shares[i][j], s.x)
		}
	})
	s.x.Zero()
	for i := range m.shares {
		s.x.AddScaled(1, s.parts[i].sum)
	}
	for i, original := range m.order {
		row := dst.Row(original)
		for j := range row {
			row[j] = s.x.At(j, i)
		}
	}
}

// addBlock adds the products with a block and with its mirror image.
func (m *Matrix) addBlock(p *part, b *block, x dense.Matrix) {
	xRows, xCols := x.ColRange(b.rows.start, b.rows.end), x.ColRange(b.cols.start, b.cols.end)
	yRows, yCols := p.sum.ColRange(b.rows.start, b.rows.end), p.sum.ColRange(b.cols.start, b.cols.end)
	if b.far {
		p.scratch.Resize(x.Rows, b.left.Rows)
		dense.Gemm(dense.N, dense.T, 1, xRows, b.left, 0, p.scratch)
		dense.Gemm(dense.N, dense.N, 1, p.scratch, b.right, 1, yCols)
		dense.Gemm(dense.N, dense.T, 1, xCols, b.right, 0, p.scratch)
		dense.Gemm(dense.N, dense.N, 1, p.scratch, b.left, 1, yRows)
		return
	}
	entries := b.left
	if entries.Data == nil {
		p.scratch.Resize(b.rows.size(), b.cols.size())
		entries = p.scratch
		m.fill(entries, b)
	}
	dense.Gemm(dense.N, dense.N, 1, xRows, entries, 1, yCols)
	if b.rows != b.cols {
		dense.Gemm(dense.N, dense.T, 1, xCols, entries, 1, yRows)
	}
}
