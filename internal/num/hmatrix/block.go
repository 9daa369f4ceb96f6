package hmatrix

import "github.com/oed/oed/internal/num/dense"

// A block is the entries between two clusters, in one of four forms. A dense one
// is stored in left, or not at all. A far one is leftᵀ·right, or has skeletons.
type block struct {
	rows, cols  *cluster
	far         bool
	rank        int
	left, right dense.Matrix
	skeletons   *[2]skeleton // of the rows and of the columns
}

// A skeleton gives a factor back: the entries between its pivots and the other
// cluster are lower times that cluster's factor.
type skeleton struct {
	pivots []Point
	lower  dense.Matrix
}

// values returns the numbers that a product with the block reads.
func (b *block) values() int {
	if b.far {
		return b.rank * (b.rows.size() + b.cols.size())
	}
	return b.rows.size() * b.cols.size()
}

// A worker is the scratch of one core in a product.
type worker struct{ left, right, coefficients dense.Matrix }

func (m *Matrix) members(c *cluster) []Point { return m.points[c.start:c.end] }

// entries computes the entries between some points and a cluster.
func (m *Matrix) entries(dst *dense.Matrix, from []Point, to *cluster) dense.Matrix {
	dst.Resize(len(from), to.size())
	m.kernel.Fill(*dst, from, m.members(to))
	return *dst
}

// addBlock adds to sum the products of x with a block and with its mirror image.
// Both hold their vectors as rows.
func (m *Matrix) addBlock(sum dense.Matrix, b *block, x dense.Matrix, w *worker) {
	xRows, xCols := x.ColRange(b.rows.start, b.rows.end), x.ColRange(b.cols.start, b.cols.end)
	yRows, yCols := sum.ColRange(b.rows.start, b.rows.end), sum.ColRange(b.cols.start, b.cols.end)
	left, right := b.left, b.right
	if !b.far {
		if left.Data == nil {
			left = m.entries(&w.left, m.members(b.rows), b.cols)
		}
		dense.Gemm(dense.N, dense.N, 1, xRows, left, 1, yCols)
		if b.rows != b.cols {
			dense.Gemm(dense.N, dense.T, 1, xCols, left, 1, yRows)
		}
		return
	}
	var rows, cols *skeleton
	if b.skeletons != nil {
		rows, cols = &b.skeletons[0], &b.skeletons[1]
		left, right = m.entries(&w.left, cols.pivots, b.rows), m.entries(&w.right, rows.pivots, b.cols)
	}
	w.addThrough(yCols, xRows, left, right, cols, rows)
	w.addThrough(yRows, xCols, right, left, rows, cols)
}

// addThrough adds x·inᵀ·out to y. Where those two were computed from skeletons,
// the skeletons' triangles turn them into factors.
func (w *worker) addThrough(y, x, in, out dense.Matrix, ofIn, ofOut *skeleton) {
	w.coefficients.Resize(x.Rows, in.Rows)
	dense.Gemm(dense.N, dense.T, 1, x, in, 0, w.coefficients)
	if ofIn != nil {
		dense.SolveRight(dense.T, ofIn.lower, w.coefficients)
		dense.SolveRight(dense.N, ofOut.lower, w.coefficients)
	}
	dense.Gemm(dense.N, dense.N, 1, w.coefficients, out, 1, y)
}
