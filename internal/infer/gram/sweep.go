package gram

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
)

// A Sweep conditions on one batch of data after another. Each batch is first freed
// of what the earlier ones tell, which takes no product with Γ. So the field ΓHᵀ·r
// that gives Kr is final, and lowers the variances at once: a mode takes one product
// with Γ, where finding R first and the variances afterwards takes two.
type Sweep struct {
	Root      dense.Matrix // R, with Rᵀ(I + K)R = I
	Explained []float64    // the diagonal of ΓHᵀ·RRᵀ·HΓ
}

const (
	// SweepCells is the size from which one batch at a time keeps the cores busy.
	SweepCells = 1 << 16
	// sweepRounding is the most by which rounding may change the variance of the
	// noise, relatively, in [System.SweepAll].
	sweepRounding = 1e-6
	// faintest is the signal below which K drowns in the rounding of I + K.
	faintest = 1e-4
	// sweepBand is the rows of a triangle that one product takes.
	sweepBand = 256
)

// SweepPays reports whether [System.SweepAll] is the quicker way to every mode, and fits.
func (s *System) SweepPays() bool {
	_, mixed := s.jacobian.(*decorrelated) // then a row costs as much as all
	return s.N > 2*Batch && s.M >= SweepCells && s.grid() != nil && !mixed && 16*float64(s.N)*float64(s.N) < 0.4*memory.Limit()
}

// sweep calls step for each batch of cols columns in turn, until it reports false.
func (s *System) sweep(ctx context.Context, cols int, step func(lo, hi int, field dense.Matrix) bool) (bool, error) {
	ctx, advance := progress.Start(ctx, "modes and variance", (cols+Batch-1)/Batch)
	field := s.blocks.Get()
	defer s.blocks.Put(field)
	for lo := 0; lo < cols; lo += Batch {
		hi := min(lo+Batch, cols)
		if field.Resize(s.M, hi-lo); ctx.Err() != nil || !step(lo, hi, *field) {
			return false, ctx.Err()
		}
		advance()
	}
	return true, nil
}

// SweepBasis conditions on the data basisᵀ·y, and returns KR too. The sweep is nil
// if rounding leaves the columns dependent.
func (s *System) SweepBasis(ctx context.Context, basis dense.Matrix) (*Sweep, dense.Matrix, error) {
	w, images := &Sweep{basis.Clone(), pages.Make[float64](s.M)}, dense.New(s.N, basis.Cols)
	done, err := s.sweep(ctx, basis.Cols, func(lo, hi int, field dense.Matrix) bool {
		z, image, earlier := w.Root.ColRange(lo, hi), images.ColRange(lo, hi), w.Root.ColRange(0, lo)
		for range 2 { // the second pass removes what rounding left of the first
			overlap := dense.Mul(dense.T, dense.N, earlier, z)
			dense.Gemm(dense.T, dense.N, 1, images.ColRange(0, lo), z, 1, overlap)
			dense.Gemm(dense.N, dense.N, -1, earlier, overlap, 1, z)
		}
		s.Spread(field, z)
		s.Measure(image, field)
		pivot := dense.Mul(dense.T, dense.N, z, z)
		dense.Gemm(dense.T, dense.N, 1, z, image, 1, pivot)
		return w.absorb(pivot, field, z, image)
	})
	if !done {
		return nil, images, err
	}
	return w, images, nil
}

// SweepAll conditions on every measurement, so that R = L⁻ᵀ for LLᵀ = I + K. It
// returns K too. As (I + K)R = L is triangular, half of each product with H is spared.
//
// L comes from R and not from K, so rounding changes entry (i, i) of I + K by up to
// ε·‖K‖·(Σⱼ L(i, j)²·|Rⱼ|²)^½. The sweep is nil if that would show in the results.
func (s *System) SweepAll(ctx context.Context) (*Sweep, dense.Matrix, error) {
	n := s.N
	w, l := &Sweep{dense.New(n, n), pages.Make[float64](s.M)}, dense.New(n, n)
	trace, growth := 0.0, make([]float64, n)
	done, err := s.sweep(ctx, n, func(lo, hi int, field dense.Matrix) bool {
		z, image := w.Root.View(0, hi, lo, hi), l.View(lo, n, lo, hi)
		known := l.View(lo, hi, 0, lo).Transposed()
		par.Chunks(lo, sweepBand, func(from, to int) {
			dense.Gemm(dense.N, dense.N, -1, w.Root.View(from, to, from, lo), known.RowRange(from, lo), 0, z.RowRange(from, to))
		})
		z.RowRange(lo, hi).AddDiagonal(1)
		s.span(0, hi).Spread(field, z)
		s.span(lo, n).Measure(image, field)
		pivot := image.RowRange(0, hi-lo)
		if lo == 0 && pivot.Trace() < faintest {
			return false
		}
		if pivot.AddDiagonal(1); !w.absorb(pivot, field, z, image.RowRange(hi-lo, n-lo)) {
			return false
		}
		lengths := dense.ColumnDots(z, z)
		for i := range image.Rows {
			for j, v := range image.Row(i) {
				trace += v * v
				growth[lo+i] += v * v * lengths[j]
			}
		}
		return 0x1p-53*trace*math.Sqrt(slices.Max(growth)) < sweepRounding
	})
	if !done {
		return nil, dense.Matrix{}, err
	}
	squareInPlace(l)
	l.AddDiagonal(-1)
	return w, l, nil
}

// absorb replaces a batch's pivot block by its Cholesky factor L, multiplies the
// blocks by L⁻ᵀ, and adds the squares of field·L⁻ᵀ to what is explained.
func (w *Sweep) absorb(pivot, field dense.Matrix, blocks ...dense.Matrix) bool {
	const chunk, rows = 1 << 14, 128
	if checkDiagonal(pivot) != nil || dense.Cholesky(pivot) != nil {
		return false
	}
	inverse := pivot.Clone()
	dense.InvertLower(inverse)
	inverse = inverse.Transposed()
	for _, block := range blocks {
		block.CopyFrom(dense.Mul(dense.N, dense.N, block, inverse))
	}
	par.Chunks(field.Rows, chunk, func(first, last int) {
		space := dense.New(rows, field.Cols)
		for lo := first; lo < last; lo += rows {
			modes := space.RowRange(0, min(rows, last-lo))
			dense.Gemm(dense.N, dense.N, 1, field.RowRange(lo, lo+modes.Rows), inverse, 0, modes)
			addSquares(w.Explained[lo:], modes)
		}
	})
	return true
}

// addSquares adds the squared length of each row to its sum.
func addSquares(sums []float64, a dense.Matrix) {
	for i := range a.Rows {
		row := a.Row(i)
		if len(row) != Batch {
			sums[i] += dense.Dot(row, row)
			continue
		}
		v := (*[Batch]float64)(row) // a call would take longer than the sum
		sums[i] += (v[0]*v[0] + v[1]*v[1] + v[2]*v[2] + v[3]*v[3] + (v[4]*v[4] + v[5]*v[5] + v[6]*v[6] + v[7]*v[7])) +
			(v[8]*v[8] + v[9]*v[9] + v[10]*v[10] + v[11]*v[11] + (v[12]*v[12] + v[13]*v[13] + v[14]*v[14] + v[15]*v[15]))
	}
}

// squareInPlace replaces a lower triangular l by LLᵀ.
func squareInPlace(l dense.Matrix) {
	for hi := l.Rows; hi > 0; hi -= sweepBand {
		lo := max(hi-sweepBand, 0)
		l.View(lo, l.Rows, lo, hi).CopyFrom(dense.Mul(dense.N, dense.T, l.View(lo, l.Rows, 0, hi), l.View(lo, hi, 0, hi)))
	}
	l.MirrorLower()
}
