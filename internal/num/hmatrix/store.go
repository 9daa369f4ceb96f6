package hmatrix

import (
	"context"
	"fmt"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
)

// A builder is the scratch of one core, and the storage that it is filling.
type builder struct {
	cross
	arena []float64
}

// compress approximates the far blocks. The budget goes to the small ones, whose
// skeletons would save least. It is checked only between rounds, so that the
// outcome does not depend on the order in which the cores finish.
func (m *Matrix) compress(ctx context.Context, floor, budget float64) error {
	rounds := m.rounds()
	if len(rounds) == 0 {
		return nil
	}
	var builders pages.Shelf[builder]
	ctx, step := progress.Start(ctx, "compressing the prior", len(rounds))
	for _, round := range rounds {
		room := m.Bytes() < budget
		err := par.For(ctx, len(round), func(i int) error {
			w := builders.Get()
			defer builders.Put(w)
			w.kernel, w.floor = m.kernel, floor
			m.stored.Add(int64(w.compress(m.points, round[i], room)))
			return nil
		})
		if err == nil {
			err = memory.Check("domain.file", fmt.Sprintf("a part of the covariance of %d points", len(m.points)), m.Bytes())
		}
		if err != nil {
			return err
		}
		step()
	}
	return nil
}

// rounds groups the far blocks by rising size, some 50 MB of factors at a time.
func (m *Matrix) rounds() [][]*block {
	const pointsInRound = 200_000
	points := func(b *block) int { return b.rows.size() + b.cols.size() }
	var far []*block
	for i := range m.blocks {
		if m.blocks[i].far {
			far = append(far, &m.blocks[i])
		}
	}
	slices.SortStableFunc(far, func(a, b *block) int { return points(a) - points(b) })
	return runs(far, pointsInRound, func(i int) int { return points(far[i]) })
}

// runs cuts items into runs whose weights just reach the given sum.
func runs[T any](items []T, each int, weight func(i int) int) [][]T {
	var all [][]T
	start, sum := 0, 0
	for i := range items {
		if sum += weight(i); sum >= each || i == len(items)-1 {
			all, start, sum = append(all, items[start:i+1]), i+1, 0
		}
	}
	return all
}

// compress returns the number of values that it stores for a block. A block that
// turns out not to have a low rank becomes a dense one.
func (w *builder) compress(points []Point, b *block, room bool) int {
	if b.far = w.approximate(points, b.rows, b.cols); !b.far {
		return 0
	}
	if b.rank = w.rank; !room && b.rank > 0 {
		b.skeletons = &[2]skeleton{w.sides[0].skeleton(), w.sides[1].skeleton()}
		return 2 * b.rank * (b.rank + len(Point{}))
	}
	b.left, b.right = w.keep(w.sides[0].matrix(b.rank)), w.keep(w.sides[1].matrix(b.rank))
	return b.values()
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
		b := chosen[i]
		m.kernel.Fill(b.left, m.members(b.rows), m.members(b.cols))
		return nil
	})
}
