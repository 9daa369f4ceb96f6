package gram

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/prior"
)

// A Combination takes a system's H apart as diag(Scale)·Weights·B, where B is the
// Jacobian of the smaller system Basis.
type Combination struct {
	Basis   *System
	Weights operator.Sparse
	Scale   []float64
}

// Combination reports false unless the measurements combine a smaller number of rows.
func (s *System) Combination() (Combination, bool) {
	c, ok := s.jacobian.(*operator.Combination)
	if !ok || c.Order() >= s.N {
		return Combination{}, false
	}
	basis := *s
	basis.N, basis.jacobian, basis.scale = c.Order(), c.Basis, slices.Repeat([]float64{1}, c.Order())
	return Combination{&basis, c.Weights, s.scale}, true
}

// dependent is the information on a row of a basis, beyond that on the other rows
// and as a share of all on it, which is left by rounding.
const dependent = 1e-13

// Condensed returns a system with the same HᵀH, and so the same posterior, but no
// more rows than its measurements combine: FᵀB, where FFᵀ = Weightsᵀ·Scale²·Weights.
// Where they combine none, or F does not fit in memory, it returns s.
func (s *System) Condensed(ctx context.Context) (*System, error) {
	c, ok := s.Combination()
	if !ok || 4*8*float64(c.Basis.N)*float64(c.Basis.N) > memory.Limit() {
		return s, nil
	}
	information, sizes := c.information()
	root, pivots := dense.PivotedCholesky(information.Clone(), dependent)
	if len(pivots) == 0 {
		return s, nil
	}
	f := Columns(information, pivots)
	dense.SolveRight(dense.T, root, f)
	f.ScaleRows(sizes)
	jacobian, err := mixed(ctx, c.Basis.jacobian, f, sizes)
	if err != nil {
		return nil, err
	}
	condensed := *c.Basis
	condensed.N, condensed.jacobian, condensed.scale = f.Cols, jacobian, c.Basis.scale[:f.Cols]
	// What every measurement misses of the drift must not come back as rounding.
	measured := s.MeasuredDrift()
	for j, size := range dense.ColumnDots(measured, measured) {
		if size == 0 {
			condensed.unseen = append(condensed.unseen, j)
		}
	}
	return &condensed, nil
}

// mixed returns Fᵀ·basis, stored if the basis is. Rows of F whose size is 0 are zero.
func mixed(ctx context.Context, basis prior.Operator, f dense.Matrix, sizes []float64) (prior.Operator, error) {
	if entries, stored := operator.Entries(basis); stored {
		return operator.Stored(dense.Mul(dense.T, dense.N, f, entries)), ctx.Err()
	}
	weights, err := sparse.Build(ctx, f.Rows, slices.Repeat([]int{f.Rows}, f.Cols), func(row int, index []int32, value []float64) (n int) {
		for j, size := range sizes {
			if size > 0 {
				index[n], value[n], n = int32(j), f.At(j, row), n+1
			}
		}
		return n
	})
	if err != nil {
		return nil, err
	}
	return operator.Combine(basis, weights), nil
}

// information returns Weightsᵀ·Scale²·Weights, divided on both sides by sizes, the
// roots of its diagonal.
func (c Combination) information() (information dense.Matrix, sizes []float64) {
	order := c.Basis.N
	information, sizes = dense.New(order, order), make([]float64, order)
	for i, scale := range c.Scale {
		index, value := c.Weights.Row(i)
		for a, j := range index {
			row, w := information.Row(int(j)), scale*value[a]
			for b, k := range index {
				row[k] += w * (scale * value[b])
			}
		}
	}
	inverse := make([]float64, order)
	for j := range sizes {
		if sizes[j] = math.Sqrt(information.At(j, j)); sizes[j] > 0 {
			inverse[j] = 1 / sizes[j]
		}
	}
	information.ScaleRows(inverse)
	information.ScaleCols(inverse)
	return information, sizes
}
