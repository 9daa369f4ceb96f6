package gram

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/sparse"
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
	// wideCells is the size up to which [System.SweepAll] takes two batches at a time, so
	// that a large Jacobian comes from memory half as often.
	wideCells = 1 << 18
	// sweepRounding is the most by which rounding may change the variance of the
	// noise, relatively, in [System.SweepAll].
	sweepRounding = 1e-6
	// mostAsymmetry is where that gives up in single precision, whose rounding shows in blocks
	// of I + K that should be symmetric.
	mostAsymmetry = 5e-5
	// leastLeft is the share of its prior variance from which single precision gives a
	// cell's to about one part in a thousand.
	leastLeft = 5e-4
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

// sweep calls step for each batch of w's columns in turn, until it reports false or
// the precision is too low for what is left of some cell's variance.
func (s *System) sweep(ctx context.Context, w *Sweep, width int, p Precision, step func(lo, hi int, field dense.Matrix) bool) (bool, error) {
	cols, prior := w.Root.Cols, s.Covariance.Diagonal()
	ctx, advance := progress.Start(ctx, "modes and variance", (cols+width-1)/width)
	field := s.block(width)
	defer s.blocks.Put(field)
	for lo := 0; lo < cols; lo += width {
		hi := min(lo+width, cols)
		if field.Resize(s.M, hi-lo); ctx.Err() != nil || !step(lo, hi, *field) || p == Single && !w.leaves(leastLeft, prior) {
			return false, ctx.Err()
		}
		advance()
	}
	return true, nil
}

// leaves reports whether each cell keeps such a share of its prior variance.
func (w *Sweep) leaves(share float64, prior []float64) bool {
	for i, explained := range w.Explained {
		if explained > (1-share)*prior[i] {
			return false
		}
	}
	return true
}

// SweepBasis conditions on the data basisᵀ·y, and returns KR too. The sweep is nil
// if rounding leaves the columns dependent.
func (s *System) SweepBasis(ctx context.Context, basis dense.Matrix, p Precision) (*Sweep, dense.Matrix, error) {
	w, images := &Sweep{Root: basis.Clone(), Explained: pages.Make[float64](s.M)}, dense.New(s.N, basis.Cols)
	done, err := s.sweep(ctx, w, Batch, p, func(lo, hi int, field dense.Matrix) bool {
		z, image, earlier := w.Root.ColRange(lo, hi), images.ColRange(lo, hi), w.Root.ColRange(0, lo)
		for range 2 { // the second pass removes what rounding left of the first
			overlap := dense.Mul(dense.T, dense.N, earlier, z)
			dense.Gemm(dense.T, dense.N, 1, images.ColRange(0, lo), z, 1, overlap)
			dense.Gemm(dense.N, dense.N, -1, earlier, overlap, 1, z)
		}
		s.spreadBatch(field, z, lo, p)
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
func (s *System) SweepAll(ctx context.Context, p Precision) (*Sweep, dense.Matrix, error) {
	n := s.N
	w, l := &Sweep{Root: dense.New(n, n), Explained: pages.Make[float64](s.M)}, dense.New(n, n)
	trace, growth := 0.0, make([]float64, n)
	width := Batch
	if s.M <= wideCells {
		width *= 2
	}
	done, err := s.sweep(ctx, w, width, p, func(lo, hi int, field dense.Matrix) bool {
		z, image := w.Root.View(0, hi, lo, hi), l.View(lo, n, lo, hi)
		known := l.View(lo, hi, 0, lo).Transposed()
		par.Chunks(lo, sweepBand, func(from, to int) {
			dense.Gemm(dense.N, dense.N, -1, w.Root.View(from, to, from, lo), known.RowRange(from, lo), 0, z.RowRange(from, to))
		})
		z.RowRange(lo, hi).AddDiagonal(1)
		s.span(0, hi).spreadBatch(field, z, lo, p)
		s.span(lo, n).Measure(image, field)
		pivot := image.RowRange(0, hi-lo)
		if lo == 0 && pivot.Trace() < faintest {
			return false
		}
		if pivot.AddDiagonal(1); p == Single && asymmetry(pivot) > mostAsymmetry || !w.absorb(pivot, field, z, image.RowRange(hi-lo, n-lo)) {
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

// spreadBatch is Spread for the batch of a sweep from column lo on. The first takes most
// of the prior variance away, so it is never in single precision: the rounding of the
// others is then small beside what is left.
func (s *System) spreadBatch(field, z dense.Matrix, lo int, p Precision) {
	switch {
	case p == Double:
		s.Spread(field, z)
	case lo > 0:
		s.At(p).Spread(field, z)
	default:
		s.Adjoint(field, z)
		for j := 0; j < field.Cols; j += HalfBatch { // in no more work space than the others take
			s.Smooth(field.ColRange(j, min(j+HalfBatch, field.Cols)))
		}
	}
}

// asymmetry returns the root mean square of a − aᵀ, relative to the diagonal.
func asymmetry(a dense.Matrix) float64 {
	sum := 0.0
	for i := range a.Rows {
		for j := range i {
			gap := a.At(i, j) - a.At(j, i)
			sum += 2 * gap * gap / (a.At(i, i) * a.At(j, j))
		}
	}
	return math.Sqrt(sum) / float64(a.Rows)
}

// absorb replaces a batch's pivot block by its Cholesky factor L, multiplies the
// blocks by L⁻ᵀ, and adds the squares of field·L⁻ᵀ to what is explained.
func (w *Sweep) absorb(pivot, field dense.Matrix, blocks ...dense.Matrix) bool {
	const cells = sparse.Run
	if checkDiagonal(pivot) != nil || dense.Cholesky(pivot) != nil {
		return false
	}
	inverse := pivot.Clone()
	dense.InvertLower(inverse)
	inverse = inverse.Transposed()
	for _, block := range blocks {
		block.CopyFrom(dense.Mul(dense.N, dense.N, block, inverse))
	}
	par.Chunks(field.Rows, cellChunk, func(first, last int) {
		byCell, modes, squares := dense.New(cells, field.Cols), dense.New(field.Cols, cells), dense.New(1, cells)
		terms := sparse.Terms{Data: modes.Data}
		for j := range modes.Rows {
			terms.At = append(terms.At, j*cells)
		}
		for lo := first; lo < last; lo += cells {
			n := min(cells, last-lo)
			dense.Gemm(dense.N, dense.N, 1, field.RowRange(lo, lo+n), inverse, 0, byCell.RowRange(0, n))
			modes.TransposeFrom(byCell)
			sparse.SumProducts(squares, terms, terms)
			dense.Axpy(w.Explained[lo:lo+n], 1, squares.Data[:n])
		}
	})
	return true
}

// squareInPlace replaces a lower triangular l by LLᵀ.
func squareInPlace(l dense.Matrix) {
	for hi := l.Rows; hi > 0; hi -= sweepBand {
		lo := max(hi-sweepBand, 0)
		l.View(lo, l.Rows, lo, hi).CopyFrom(dense.Mul(dense.N, dense.T, l.View(lo, l.Rows, 0, hi), l.View(lo, hi, 0, hi)))
	}
	l.MirrorLower()
}
