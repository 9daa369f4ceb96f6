package gram

import (
	"context"
	"sync"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
)

const (
	// Batch is the number of vectors that pass through an operator together.
	Batch = 16
	// HalfBatch is the fewest that fill the lanes of a product with Γ.
	HalfBatch = Batch / 2
)

const (
	// batchBytes is the memory of a batch in flight for each cell, with the work
	// space of a product with Γ.
	batchBytes = 4 * 8 * Batch
	// streamBytes bounds all batches in flight. More cores serve the operators' own loops.
	streamBytes = 4 << 30
)

// BatchBytes returns the memory of one batch in flight, for so many unknowns.
func BatchBytes(unknowns int) float64 { return batchBytes * float64(unknowns) }

// InFlight returns how many batches memory allows at once, for so many unknowns.
func InFlight(unknowns int) int {
	return max(1, int(min(streamBytes, 0.4*memory.Limit())/BatchBytes(unknowns)))
}

// Workers returns how many batches memory allows in flight.
func (s *System) Workers() int { return InFlight(s.M) }

// Batches cuts cols vectors into batches, and calls body for each on the idle
// cores, as far as memory allows. A stage that is not empty is shown as progress.
func (s *System) Batches(ctx context.Context, stage string, cols int, body func(lo, hi int) error) error {
	batches, step := (cols+Batch-1)/Batch, func() {}
	if stage != "" {
		ctx, step = progress.Start(ctx, stage, batches)
	}
	return par.Limited(ctx, batches, s.Workers(), func(i int) error {
		defer step()
		return body(i*Batch, min(cols, (i+1)*Batch))
	})
}

// Stream is Batches with an m × (hi−lo) block of unspecified content for each.
func (s *System) Stream(ctx context.Context, stage string, cols int, body func(lo, hi int, field dense.Matrix)) error {
	return s.Batches(ctx, stage, cols, func(lo, hi int) error {
		field := s.block(hi - lo)
		defer s.blocks.Put(field)
		body(lo, hi, *field)
		return nil
	})
}

// block takes so many fields from the shelf.
func (s *System) block(cols int) *dense.Matrix {
	b := s.blocks.GetFitting(s.M*cols, func(b *dense.Matrix) int { return cap(b.Data) })
	b.Resize(s.M, cols)
	return b
}

// cellChunk is the grain of loops over the cells.
const cellChunk = 1 << 14

// sumOverCells adds up, in order, so many sums over each chunk of the cells.
func (s *System) sumOverCells(count int, sums func(first, end int) []float64) []float64 {
	parts, total := make([][]float64, (s.M+cellChunk-1)/cellChunk), make([]float64, count)
	par.Chunks(s.M, cellChunk, func(first, end int) { parts[first/cellChunk] = sums(first, end) })
	for _, part := range parts {
		dense.Axpy(total, 1, part)
	}
	return total
}

// SquaredRows returns the diagonal of UUᵀ, for U = ΓHᵀ·data.
func (s *System) SquaredRows(ctx context.Context, stage string, data dense.Matrix) ([]float64, error) {
	sum := orderedSum{total: make([]float64, s.M), waiting: map[int]*dense.Matrix{}}
	err := s.Stream(ctx, stage, data.Cols, func(lo, hi int, field dense.Matrix) {
		s.Spread(field, data.ColRange(lo, hi))
		part := sum.spare.Get()
		part.Resize(1, s.M)
		for i := range part.Data {
			row := field.Row(i)
			part.Data[i] = dense.Dot(row, row)
		}
		sum.add(lo/Batch, part)
	})
	return sum.total, err
}

// An orderedSum adds vectors by their index, in whatever order they arrive, so
// that its rounding does not depend on the threads.
type orderedSum struct {
	mu      sync.Mutex
	total   []float64
	next    int
	waiting map[int]*dense.Matrix
	spare   pages.Shelf[dense.Matrix]
}

func (s *orderedSum) add(index int, term *dense.Matrix) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.waiting[index] = term
	for ; s.waiting[s.next] != nil; s.next++ {
		dense.Axpy(s.total, 1, s.waiting[s.next].Data)
		s.spare.Put(s.waiting[s.next])
		delete(s.waiting, s.next)
	}
}
