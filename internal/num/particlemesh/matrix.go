// Package particlemesh multiplies by the matrix of a radial kernel on many points
// that fill their box fairly evenly.
//
// Within a short reach the kernel is replaced by a polynomial in the squared distance
// that continues it smoothly. That softened kernel is interpolated by B-splines from
// a mesh, where a product is an FFT, and a sparse matrix holds the difference:
//
//	Γ = P·T·Pᵀ + S
//
// Memory and set-up are a small part of a hierarchical matrix's. Clumps, short lengths
// and kinks defeat the method, so each matrix is tested against exact rows.
package particlemesh

import (
	"context"
	"math"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/fft"
	"github.com/oed/oed/internal/num/hmatrix"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/seed"
)

// Least is the number of points from which a mesh is worth a try.
const Least = 16_000

const (
	nodesPerPoint = 3
	// A point has so many neighbours within reach on a first and a second try, if all are evenly spread.
	fewNeighbours, manyNeighbours = 90, 300
	// mostNeighbours, on average, leave S cheaper than a hierarchical matrix.
	mostNeighbours = 600
	// secondTry is about the most by which it lowers the error.
	secondTry = 30
	// width is the vectors in one pass, and the rows that test a matrix.
	width = 16
	// safety allows for the rows that the test does not see.
	safety = 0.4
)

// Matrix is a kernel's matrix on some points. It is safe for concurrent use.
type Matrix struct {
	*mesh
	smooth *fft.Toeplitz // T
	near   []band        // S
	spaces pages.Shelf[space]
}

// A space holds a product's vectors on the points, in the mesh's order, and on the nodes.
type space struct{ x, sum, nodes dense.Matrix }

// New returns nil unless the matrix meets the tolerance within the budget.
func New(ctx context.Context, points []hmatrix.Point, k hmatrix.Kernel, o hmatrix.Options) (*Matrix, error) {
	if k.Kink != 0 {
		return nil, nil
	}
	m := &Matrix{mesh: newMesh(points, nodesPerPoint*len(points))}
	if m.mesh == nil {
		return nil, nil
	}
	for _, neighbours := range []float64{fewNeighbours, manyNeighbours} {
		soft := soften(k, m.step, m.reachFor(neighbours))
		if entries := m.likelyNeighbours(soft); entries > mostNeighbours || m.bytes(entries) > o.Budget {
			break
		}
		var err error
		if m.smooth, err = fft.New(ctx, m.stencil(soft)); err != nil {
			return nil, err
		}
		switch miss := m.miss(soft) / (safety * o.Tolerance); {
		case miss <= 1:
			if m.near, err = m.difference(ctx, soft); err != nil {
				return nil, err
			}
			return m, nil
		case !(miss < secondTry):
			return nil, ctx.Err()
		}
	}
	return nil, ctx.Err()
}

// bytes estimates the memory with so many entries of S for each point, and one product.
func (m *Matrix) bytes(entries float64) float64 {
	nodes := [3]float64{float64(m.nodes[0]), float64(m.nodes[1]), float64(m.nodes[2])}
	return float64(len(m.points))*(entries*entryBytes+2*8*width) + 8*width*float64(m.len()) + fft.Bytes(nodes, width)
}

// sample returns so many of the points at random, always the same.
func (m *mesh) sample(count int) []int {
	picked, rng := make([]int, count), seed.Stream(0, "particle mesh", 0)
	for j := range picked {
		picked[j] = rng.IntN(len(m.points))
	}
	return picked
}

// miss returns the relative error, in the Frobenius norm, of some rows of the matrix.
// S is exact, so that is the error in interpolating the softened kernel.
func (m *Matrix) miss(soft *softened) float64 {
	s, n, rows := m.spaces.Get(), len(m.points), m.sample(width)
	defer m.spaces.Put(s)
	s.x, s.sum = dense.New(n, width), dense.New(n, width)
	for j, i := range rows {
		s.x.Set(i, j, 1)
	}
	m.addSmooth(s)
	row, missed, whole := make([]float64, n), 0.0, 0.0
	for j, i := range rows {
		for other := range row {
			row[other] = squaredDistance(&m.points[i], &m.points[other])
		}
		soft.Map(row)
		for other, want := range row {
			gap := s.sum.At(other, j) - want
			missed, whole = missed+gap*gap, whole+want*want
		}
	}
	return math.Sqrt(missed / whole)
}

// addSmooth adds P·T·Pᵀ·x to the sum.
func (m *Matrix) addSmooth(s *space) {
	s.nodes.Resize(m.len(), s.x.Cols)
	clear(s.nodes.Data)
	m.spread(s.nodes, s.x)
	m.smooth.Apply(s.nodes, s.nodes)
	m.gather(s.sum, s.nodes)
}

// Apply overwrites dst with the product of m and x, which may be the same block.
func (m *Matrix) Apply(dst, x dense.Matrix) {
	s := m.spaces.Get()
	defer m.spaces.Put(s)
	for lo := 0; lo < x.Cols; lo += width {
		hi := min(lo+width, x.Cols)
		s.x.Resize(x.Rows, hi-lo)
		s.sum.Resize(x.Rows, hi-lo)
		s.x.Gather(x.ColRange(lo, hi), m.order)
		par.Chunks(x.Rows, bandRows, func(first, end int) { m.near[first/bandRows].apply(s.sum.RowRange(first, end), s.x) })
		m.addSmooth(s)
		for i, original := range m.order {
			copy(dst.Row(original)[lo:hi], s.sum.Row(i))
		}
	}
}
