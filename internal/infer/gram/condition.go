package gram

import (
	"context"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/lanczos"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/seed"
)

// A Solver multiplies a block of the constraints, in place, by the inverse of
// the kriging system or by an approximation of it. It defines a posterior.
type Solver func(constraints dense.Matrix)

// Constrain sets dst to [HΓz; Xᵀz + z_β] for the field z, which becomes Γz.
// The caller has put z_β in the last rows of dst.
func (s *System) Constrain(dst, field dense.Matrix) {
	dense.Gemm(dense.T, dense.N, 1, s.Drift, field, 1, dst.RowRange(s.N, s.N+s.P))
	s.Smooth(field)
	s.Measure(dst.RowRange(0, s.N), field)
}

// Observe returns the block of the constraints [HΓz; Xᵀz + z_β] and the prior
// variances zᵀΓz, for vectors of m or m + p unknowns (z, z_β).
func (s *System) Observe(ctx context.Context, vectors [][]float64) (dense.Matrix, []float64, error) {
	constraints, variances := dense.New(s.N+s.P, len(vectors)), make([]float64, len(vectors))
	err := s.Stream(ctx, "", len(vectors), func(lo, hi int, field dense.Matrix) {
		batch, dst := vectors[lo:hi], constraints.ColRange(lo, hi)
		par.Chunks(s.M, cellChunk, func(first, end int) {
			for i := first; i < end; i++ {
				for j, z := range batch {
					field.Set(i, j, z[i])
				}
			}
		})
		for j, z := range batch {
			for i, v := range z[s.M:] {
				dst.Set(s.N+i, j, v)
			}
		}
		s.Constrain(dst, field)
		copy(variances[lo:hi], s.sumOverCells(hi-lo, func(first, end int) []float64 {
			sums := make([]float64, hi-lo)
			for i := first; i < end; i++ {
				for j, v := range field.Row(i) {
					sums[j] += v * batch[j][i]
				}
			}
			return sums
		}))
	})
	return constraints, variances, err
}

// Residuals returns for each column x of weights (z − Hᵀx)ᵀΓ(z − Hᵀx), the variance of what
// xᵀHs misses of zᵀs. Columns beyond the vectors have z = 0.
func (s *System) Residuals(ctx context.Context, vectors [][]float64, weights dense.Matrix) ([]float64, error) {
	variances := make([]float64, weights.Cols)
	block := s.block(2 * min(HalfBatch, weights.Cols))
	defer s.blocks.Put(block)
	for lo := 0; lo < weights.Cols && ctx.Err() == nil; lo += HalfBatch {
		hi := min(lo+HalfBatch, weights.Cols)
		field, image := dense.Shape(s.M, hi-lo, block.Data), dense.Shape(s.M, hi-lo, block.Data[s.M*(hi-lo):])
		s.Adjoint(field, weights.ColRange(lo, hi))
		par.Chunks(s.M, cellChunk, func(first, end int) {
			for j, z := range vectors[min(lo, len(vectors)):min(hi, len(vectors))] {
				for i := first; i < end; i++ {
					field.Data[i*field.Stride+j] -= z[i]
				}
			}
		})
		s.Covariance.Apply(image.Mat(), field.Mat())
		copy(variances[lo:hi], s.sumOverCells(hi-lo, func(first, end int) []float64 {
			return dense.ColumnDots(field.RowRange(first, end), image.RowRange(first, end))
		}))
	}
	return variances, ctx.Err()
}

// Condition sets dst = Γ_post·z, for blocks of the unknowns that do not overlap.
func (s *System) Condition(dst, z dense.Matrix, solve Solver) {
	field, weights := dst.RowRange(0, s.M), dense.New(s.N+s.P, z.Cols)
	onData, onDrift := weights.RowRange(0, s.N), weights.RowRange(s.N, s.N+s.P)
	field.CopyFrom(z.RowRange(0, s.M))
	onDrift.CopyFrom(z.RowRange(s.M, s.M+s.P))
	s.Constrain(weights, field)
	solve(weights)
	dense.Scale(weights.Data, -1)

	s.Adjoint(field, onData)
	field.AddScaled(1, z.RowRange(0, s.M))
	s.Smooth(field)
	dense.Gemm(dense.N, dense.N, 1, s.Drift, onDrift, 1, field)
	dst.RowRange(s.M, s.M+s.P).CopyFrom(onDrift)
}

// RandomStart returns a vector of the unknowns that has a part along every
// eigenvector of W^½·Γ_post·W^½.
func (t *Target) RandomStart() []float64 {
	vector, rng := make([]float64, len(t.Roots)), seed.Stream(0, "lanczos", 0)
	for i, w := range t.Roots {
		if w > 0 {
			vector[i] = rng.NormFloat64()
		}
	}
	return vector
}

// Largest takes iterations that have been started towards the largest eigenvalue
// of W^½·Γ_post·W^½, each until done says so. The solver sees a column for each,
// and may give each a posterior of its own.
func (s *System) Largest(ctx context.Context, t *Target, solve Solver, runs []lanczos.Iteration, done func(run int) bool) error {
	vector := make([]float64, s.M+s.P)
	z, image := dense.New(len(vector), len(runs)), dense.New(len(vector), len(runs))
	for {
		var active []int
		for j := range runs {
			if !done(j) {
				active = append(active, j)
			}
		}
		if err := ctx.Err(); err != nil || active == nil {
			return err
		}
		for _, j := range active {
			for i, v := range runs[j].Next() {
				z.Set(i, j, v*t.Roots[i])
			}
		}
		s.Condition(image, z, solve)
		for _, j := range active {
			for i, w := range t.Roots {
				vector[i] = w * image.At(i, j)
			}
			runs[j].Step(vector)
		}
	}
}
