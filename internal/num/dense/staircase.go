package dense

import (
	"context"

	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
)

// StepRows is the height of a staircase's steps. Products of two steps then run
// at full speed.
const StepRows = 192

// A Staircase holds a symmetric or lower triangular matrix in little over half the
// storage of a square: by steps of rows, each of which ends at its last row's diagonal.
type Staircase struct {
	steps  []Matrix
	data   []float64
	starts []int // of each row in data
}

// NewStaircase returns a zero matrix of order n.
func NewStaircase(n int) Staircase {
	s, size := Staircase{starts: make([]int, n)}, 0
	for i := range s.starts {
		s.starts[i] = size
		size += paddedStride(min(roundUp(i+1, StepRows), n))
	}
	s.data = pages.Make[float64](size)
	for lo := 0; lo < n; lo += StepRows {
		hi := min(lo+StepRows, n)
		s.steps = append(s.steps, Matrix{hi - lo, hi, paddedStride(hi), s.data[s.starts[lo]:]})
	}
	return s
}

// Order returns the number of rows.
func (s Staircase) Order() int { return len(s.starts) }

// Rows views rows [lo, hi), which lie in one step, and the columns before hi.
func (s Staircase) Rows(lo, hi int) Matrix {
	return s.steps[lo/StepRows].View(lo%StepRows, lo%StepRows+hi-lo, 0, hi)
}

// EachStep calls body, on the idle cores, for each step with the range of its rows.
func (s Staircase) EachStep(body func(lo, hi int, step Matrix)) {
	par.Do(len(s.steps), func(k int) {
		step := s.steps[len(s.steps)-1-k] // the longest first
		body(step.Cols-step.Rows, step.Cols, step)
	})
}

// halves returns the part of a step that is left of its diagonal block, and that block.
func halves(step Matrix) (left, corner Matrix) {
	lo := step.Cols - step.Rows
	return step.ColRange(0, lo), step.ColRange(lo, step.Cols)
}

// At returns entry (i, j) of a symmetric matrix.
func (s *Staircase) At(i, j int) float64 { return s.data[s.starts[max(i, j)]+min(i, j)] }

// Cholesky is [Cholesky] for a staircase. It ends early with ctx.
func (s Staircase) Cholesky(ctx context.Context) error {
	for k, step := range s.steps {
		left, corner := halves(step)
		GemmLower(N, T, -1, left, left, 1, corner)
		if err := Cholesky(corner); err != nil {
			return err
		}
		below := s.steps[k+1:]
		err := par.For(ctx, len(below), func(i int) error {
			block := below[i].ColRange(left.Cols, step.Cols)
			Gemm(N, T, -1, below[i].ColRange(0, left.Cols), left, 1, block)
			SolveRight(T, corner, block)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Solve overwrites b with op(s)⁻¹·b, for a lower triangular s.
func (s Staircase) Solve(t Trans, b Matrix) {
	for k := range s.steps {
		if t {
			k = len(s.steps) - 1 - k
		}
		left, corner := halves(s.steps[k])
		before, own := b.RowRange(0, left.Cols), b.RowRange(left.Cols, left.Cols+left.Rows)
		if t {
			SolveLeft(T, corner, own)
			Gemm(T, N, -1, left, own, 1, before)
		} else {
			Gemm(N, N, -1, left, before, 1, own)
			SolveLeft(N, corner, own)
		}
	}
}

// InvertCholesky overwrites the factor l with (l·lᵀ)⁻¹, whose diagonal blocks have
// both triangles. It ends early with ctx.
func (s Staircase) InvertCholesky(ctx context.Context) error {
	var storage Matrix
	storage.Resize(min(StepRows, s.Order()), s.Order())
	// The rows of l⁻¹ combine those above them, and the rows of the result those of l⁻¹ below.
	for k, step := range s.steps {
		left, corner := halves(step)
		sum := storage.View(0, left.Rows, 0, left.Cols)
		sum.Zero()
		for _, above := range s.steps[:k] {
			Gemm(N, N, -1, left.ColRange(above.Cols-above.Rows, above.Cols), above, 1, sum.ColRange(0, above.Cols))
		}
		SolveLeft(N, corner, sum)
		left.CopyFrom(sum)
		InvertLower(corner)
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	for k, step := range s.steps {
		sum := storage.View(0, step.Rows, 0, step.Cols)
		sum.Zero()
		for _, below := range s.steps[k:] {
			Gemm(T, N, 1, below.ColRange(step.Cols-step.Rows, step.Cols), below.ColRange(0, step.Cols), 1, sum)
		}
		step.CopyFrom(sum)
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
