package surrogate

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/seed"
)

const (
	// missedSignal is the variance that the modes may miss in the average
	// measurement, as a share of that of its noise.
	missedSignal = 0.05
	firstModes   = 256
	mostModes    = 2048
	// modeChunk is the number of rows of the factor that are worked on at a time.
	modeChunk = 256
)

// modes stand for a pool by its Jacobian projected on the dominant eigenvectors:
// K = FFᵀ and B = F·diag(weights)·Fᵀ.
type modes struct {
	factor       dense.Matrix // F
	coefficients dense.Matrix // C, with F = KC
	weights      []float64
}

func dominantModes(ctx context.Context, s *gram.System, t *gram.Target, o Options) (*modes, error) {
	approximation, err := sketchPool(ctx, s, o)
	if err != nil {
		return nil, err
	}
	m := &modes{factor: approximation.Factor, coefficients: approximation.Coefficients}
	weighted := dense.New(s.N, approximation.Rank())
	if err = s.ApplyWeighted(ctx, "modes in the target", weighted, m.coefficients, t.Weights[:s.M]); err != nil {
		return nil, err
	}
	// Turn the modes so that CᵀBC is diagonal.
	values, rotation, err := dense.SymEigen(dense.Mul(dense.T, dense.N, m.coefficients, weighted))
	if err != nil {
		return nil, err
	}
	m.weights = values
	dense.Gemm(dense.N, dense.N, 1, m.factor, rotation, 0, weighted)
	dense.Gemm(dense.N, dense.N, 1, m.coefficients, rotation, 0, m.factor)
	m.factor, m.coefficients = weighted, m.factor
	return m, nil
}

// sketchPool grows a sketch until random probes find that it misses little.
func sketchPool(ctx context.Context, s *gram.System, o Options) (*gram.Nystrom, error) {
	probes, images := dense.New(s.N, gram.Batch), dense.New(s.N, gram.Batch)
	gram.Signs(probes, seed.Stream(o.Seed, "pool", 0))
	if err := s.Apply(ctx, images, probes); err != nil {
		return nil, err
	}
	limit, sketch := s.AffordableSketch(mostModes, o.Models-1), s.Sketch(o.Seed)
	for size := min(firstModes, limit); ; {
		if err := sketch.Grow(ctx, size); err != nil {
			return nil, err
		}
		approximation, err := sketch.Nystrom()
		if err != nil {
			return nil, err
		}
		missed := stat.Mean(dense.ColumnDots(probes, approximation.Remainder(probes, images)), nil) / float64(s.N)
		if missed <= missedSignal || size == limit || approximation.Rank() < size {
			return approximation, nil
		}
		// What is missed falls about as the square of the size, or faster.
		size = min(limit, int(float64(size)*min(max(math.Sqrt(missed/missedSignal), 1.3), 3)))
	}
}

func (*modes) exact() bool     { return false }
func (*modes) factorable() int { return -1 }

func (m *modes) restrict(covariances dense.Matrix) {
	dense.Gemm(dense.N, dense.N, 1, m.factor, dense.Mul(dense.T, dense.N, m.coefficients, covariances), 0, covariances)
}

func (m *modes) reader() reader {
	var left, weighted, right dense.Matrix
	return func(k, b dense.Matrix, rows, cols []int) {
		left.Resize(k.Rows, m.factor.Cols)
		left.Gather(m.factor, rows[:k.Rows])
		weighted.Resize(b.Rows, m.factor.Cols)
		weighted.Gather(m.factor, rows[:b.Rows])
		weighted.ScaleCols(m.weights)
		for lo := 0; lo < len(cols); lo += modeChunk {
			hi := min(lo+modeChunk, len(cols))
			right.Resize(hi-lo, m.factor.Cols)
			right.Gather(m.factor, cols[lo:hi])
			dense.Gemm(dense.N, dense.T, 1, left, right, 0, k.ColRange(lo, hi))
			dense.Gemm(dense.N, dense.T, 1, weighted, right, 0, b.ColRange(lo, hi))
		}
	}
}
