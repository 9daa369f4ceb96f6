package hmatrix

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"

	"github.com/oed/oed/internal/dense"
	"github.com/oed/oed/internal/memory"
	"github.com/oed/oed/internal/pages"
	"github.com/oed/oed/internal/par"
	"github.com/oed/oed/internal/progress"
)

// Options trade accuracy and speed against memory.
type Options struct {
	// Tolerance bounds the error in the Frobenius norm, relative to that of the
	// matrix. At 0 every entry is kept.
	Tolerance float64
	// Budget is the bytes to store. Dense blocks beyond it are computed anew in
	// each product, with the same result. Far blocks are always stored.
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
	spaces pages.Shelf[space]
}

// A block is leftᵀ·right if it is far. Otherwise its entries are in left, unless
// that is empty.
type block struct {
	rows, cols  *cluster
	far         bool
	left, right dense.Matrix
}

// values returns the numbers that a product with the block reads.
func (b *block) values() int {
	if b.far {
		return len(b.left.Data) + len(b.right.Data)
	}
	return b.rows.size() * b.cols.size()
}

// The most points in a leaf, of a hierarchy and of a matrix kept whole.
const (
	hierarchyLeaf = 100
	wholeLeaf     = 256
)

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
	p := partition{kernel: k, floor: o.Tolerance * k.typicalEntry(m.points)}
	p.add(root, root)
	m.blocks = p.blocks
	if err := m.compress(ctx, p.floor); err != nil {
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

// batch is the number of blocks in one piece of the set-up.
const batch = 64

// A builder is the scratch of one core, and the storage that it is filling.
type builder struct {
	cross
	arena []float64
}

// compress finds the factors of the far blocks.
func (m *Matrix) compress(ctx context.Context, floor float64) error {
	if floor == 0 {
		return nil
	}
	var builders pages.Shelf[builder]
	batches := (len(m.blocks) + batch - 1) / batch
	ctx, step := progress.Start(ctx, "compressing the prior", batches)
	return par.For(ctx, batches, func(i int) error {
		defer step()
		w := builders.Get()
		defer builders.Put(w)
		w.kernel, w.floor = m.kernel, floor
		for j := i * batch; j < min((i+1)*batch, len(m.blocks)) && ctx.Err() == nil; j++ {
			b := &m.blocks[j]
			if b.far = b.far && w.approximate(m.points, b.rows, b.cols); b.far {
				b.left, b.right = w.keep(w.sides[0].matrix(w.rank)), w.keep(w.sides[1].matrix(w.rank))
				m.stored.Add(int64(b.values()))
			}
		}
		return cmp.Or(ctx.Err(), memory.Check("domain.file", fmt.Sprintf("a part of the covariance of %d points", len(m.points)), m.Bytes()))
	})
}

// keep copies a factor into storage that is allocated in large pieces.
func (w *builder) keep(factor dense.Matrix) dense.Matrix {
	const piece = 4 << 20
	n := len(factor.Data)
	if n > piece/16 {
		return factor.Clone()
	}
	if n > len(w.arena) {
		w.arena = pages.Make[float64](piece)
	}
	kept := dense.Shape(factor.Rows, factor.Cols, w.arena)
	copy(kept.Data, factor.Data)
	w.arena = w.arena[n:]
	return kept
}

// storeDense stores as many of the dense blocks as the budget has room for.
func (m *Matrix) storeDense(ctx context.Context, budget float64) error {
	var chosen []*block
	values := 0
	for i := range m.blocks {
		if b := &m.blocks[i]; !b.far && m.Bytes()+8*float64(values+b.values()) <= budget {
			chosen, values = append(chosen, b), values+b.values()
		}
	}
	m.stored.Add(int64(values))
	arena := pages.Make[float64](values)
	for _, b := range chosen {
		b.left, arena = dense.Shape(b.rows.size(), b.cols.size(), arena), arena[b.values():]
	}
	return par.For(ctx, len(chosen), func(i int) error {
		m.fill(chosen[i].left, chosen[i])
		return nil
	})
}

func (m *Matrix) fill(dst dense.Matrix, b *block) {
	m.kernel.Fill(dst, m.points[b.rows.start:b.rows.end], m.points[b.cols.start:b.cols.end])
}
