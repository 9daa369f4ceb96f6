package gram

import (
	"context"
	"sync"

	"github.com/oed/oed/internal/dense"
	"github.com/oed/oed/internal/memory"
	"github.com/oed/oed/internal/par"
	"github.com/oed/oed/internal/progress"
)

// Batch is the number of vectors that pass through an operator together.
const Batch = 16

const (
	// batchBytes is the memory of a batch in flight for each cell, with the work
	// space of a product with Γ.
	batchBytes = 4 * 8 * Batch
	// streamBytes bounds all batches in flight. More cores serve the operators' own loops.
	streamBytes = 4 << 30
)

// Batches cuts cols vectors into batches, and calls body for each on the idle
// cores, as far as memory allows. A stage that is not empty is shown as progress.
func (s *System) Batches(ctx context.Context, stage string, cols int, body func(lo, hi int) error) error {
	batches, step := (cols+Batch-1)/Batch, func() {}
	if stage != "" {
		ctx, step = progress.Start(ctx, stage, batches)
	}
	workers := max(1, int(min(streamBytes, memory.Limit()/2)/(batchBytes*float64(s.M))))
	return par.Limited(ctx, batches, workers, func(i int) error {
		defer step()
		return body(i*Batch, min(cols, (i+1)*Batch))
	})
}

// Stream is Batches with an m × (hi−lo) block of unspecified content for each.
func (s *System) Stream(ctx context.Context, stage string, cols int, body func(lo, hi int, field dense.Matrix)) error {
	return s.Batches(ctx, stage, cols, func(lo, hi int) error {
		field := s.blocks.get(s.M, hi-lo)
		defer s.blocks.put(field)
		body(lo, hi, field)
		return nil
	})
}

// A blockPool keeps blocks for as long as their System lives, which a sync.Pool
// does not promise.
type blockPool struct {
	mu   sync.Mutex
	free []dense.Matrix
}

func (p *blockPool) get(rows, cols int) dense.Matrix {
	p.mu.Lock()
	defer p.mu.Unlock()
	if last := len(p.free) - 1; last >= 0 {
		block := p.free[last]
		p.free = p.free[:last]
		block.Resize(rows, cols)
		return block
	}
	return dense.New(rows, cols)
}

func (p *blockPool) put(block dense.Matrix) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.free = append(p.free, block)
}

// SquaredRows returns the diagonal of UUᵀ, for U = ΓHᵀ·data.
func (s *System) SquaredRows(ctx context.Context, stage string, data dense.Matrix) ([]float64, error) {
	sum := orderedSum{total: make([]float64, s.M), waiting: map[int][]float64{}}
	err := s.Stream(ctx, stage, data.Cols, func(lo, hi int, field dense.Matrix) {
		s.Spread(field, data.ColRange(lo, hi))
		part := sum.vector()
		for i := range part {
			row := field.Row(i)
			part[i] = dense.Dot(row, row)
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
	waiting map[int][]float64
	spare   [][]float64
}

// vector returns storage for a term.
func (s *orderedSum) vector() []float64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	if last := len(s.spare) - 1; last >= 0 {
		v := s.spare[last]
		s.spare = s.spare[:last]
		return v
	}
	return make([]float64, len(s.total))
}

func (s *orderedSum) add(index int, term []float64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.waiting[index] = term
	for ; s.waiting[s.next] != nil; s.next++ {
		dense.Axpy(s.total, 1, s.waiting[s.next])
		s.spare = append(s.spare, s.waiting[s.next])
		delete(s.waiting, s.next)
	}
}
