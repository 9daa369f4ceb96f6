package hmatrix

import (
	"context"
	"sync/atomic"

	"github.com/oed/oed/internal/sys/pages"
)

// Options trade accuracy and speed against memory.
type Options struct {
	// Tolerance bounds the error in the Frobenius norm, relative to that of the
	// matrix. At 0 every entry is kept.
	Tolerance float64
	// Budget is about the bytes to store. What does not fit is computed anew in
	// each product, which is slower and differs only by rounding.
	Budget float64
}

// Matrix is a kernel's matrix on some points. It is safe for concurrent use.
type Matrix struct {
	kernel Kernel
	points []Point // in the tree's order
	order  []int   // the caller's number for each of them
	blocks []block
	stored atomic.Int64 // values
	shares [][]block    // runs of blocks that take about as long

	spaces  pages.Shelf[space]
	workers pages.Shelf[worker]
}

// The most points in a leaf, of a hierarchy and of a matrix kept whole.
const (
	hierarchyLeaf = 100
	wholeLeaf     = 256
)

// safety allows for the errors that cross approximation estimates too low.
const safety = 0.4

// New builds the matrix on at least one point.
func New(ctx context.Context, points []Point, k Kernel, o Options) (*Matrix, error) {
	m := &Matrix{kernel: k, points: make([]Point, len(points)), order: make([]int, len(points))}
	for i := range m.order {
		m.order[i] = i
	}
	leaf := hierarchyLeaf
	if o.Tolerance == 0 {
		leaf = wholeLeaf
	}
	root := newCluster(points, m.order, 0, len(points), leaf)
	for i, original := range m.order {
		m.points[i] = points[original]
	}
	p := partition{kernel: k, floor: safety * o.Tolerance * k.typicalEntry(m.points)}
	p.add(root, root)
	m.blocks = p.blocks
	if err := m.compress(ctx, p.floor, o.Budget); err != nil {
		return nil, err
	}
	m.share()
	if err := m.storeDense(ctx, o.Budget); err != nil {
		return nil, err
	}
	return m, nil
}

// Bytes returns the size of the stored blocks.
func (m *Matrix) Bytes() float64 { return 8 * float64(m.stored.Load()) }
