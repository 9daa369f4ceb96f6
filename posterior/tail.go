package posterior

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/seed"
)

const (
	// tolerantProbes measure a tail that is added to D, and roughProbes one that
	// only enters its error.
	tolerantProbes = 64
	roughProbes    = gram.Batch
	// confidence is the number of standard errors that an error estimate allows for.
	confidence = 3.5
)

// A tail brackets log det(I + K) − log det(I + FFᵀ), the information that a
// sketch misses. That is Σ log(1 + μ) over the eigenvalues μ ≥ 0 of
// (I + FFᵀ)⁻¹(K − FFᵀ), and the first two moments of μ bound it.
type tail struct {
	low, high float64
	noise     float64 // of the probes, in the same terms
}

func (t tail) estimate() float64    { return (t.low + t.high) / 2 }
func (t tail) uncertainty() float64 { return (t.high-t.low)/2 + t.noise }

// tailProbes are random vectors with their images under K, which serve every
// size of a growing sketch.
type tailProbes struct{ vectors, images dense.Matrix }

// draw does nothing if the probes are there. Only their part beyond the sketch a takes
// products, so that what it misses does not drown in the rounding of what it holds.
func (t *tailProbes) draw(ctx context.Context, p *Posterior, a *gram.Nystrom, count int) error {
	if t.vectors.Rows > 0 {
		return nil
	}
	t.vectors, t.images = dense.New(p.system.N, count), dense.New(p.system.N, count)
	gram.Signs(t.vectors, seed.Stream(p.options.Seed, "tail", 0))
	held, beyond := dense.Mul(dense.T, dense.N, a.Factor, t.vectors), t.vectors.Clone()
	dense.Gemm(dense.N, dense.N, -1, a.Coefficients, held, 1, beyond)
	err := p.applyGram(ctx, t.images, beyond)
	dense.Gemm(dense.N, dense.N, 1, a.Factor, held, 1, t.images)
	return err
}

// missed estimates trace(K − FFᵀ), times the number of probes.
func (t *tailProbes) missed(a *gram.Nystrom) float64 {
	return gram.Inner(t.vectors, a.Remainder(t.vectors, t.images))
}

func (t *tailProbes) measure(ctx context.Context, p *Posterior, a *gram.Nystrom, count int) (tail, error) {
	n := p.system.N
	if err := t.draw(ctx, p, a, count); err != nil {
		return tail{}, err
	}
	missed := a.Remainder(t.vectors, t.images)
	relative := missed.Clone()
	a.Precondition(relative)
	first, deviation := stat.MeanStdDev(dense.ColumnDots(t.vectors, relative), nil)
	second := stat.Mean(dense.ColumnDots(missed, relative), nil) // at least Σμ²
	noise := confidence * deviation / math.Sqrt(float64(count))
	if !(first > 0 && second > 0) {
		return tail{noise: math.Abs(first) + noise}, nil // only rounding is left
	}
	// The sum is largest if all μ are equal, and least if few of them hold it all.
	modes := float64(max(1, min(n, p.system.M)-a.Rank()))
	high := modes * math.Log1p(first/modes)
	return tail{
		low:   min(high, first*first/second*math.Log1p(second/first)),
		high:  high,
		noise: noise / (1 + first/modes),
	}, nil
}

// applyGram sets dst = K·x, for an estimate of errors.
func (p *Posterior) applyGram(ctx context.Context, dst, x dense.Matrix) error {
	if p.gram.Rows == 0 {
		return p.system.At(p.swept).Apply(ctx, dst, x)
	}
	dense.Gemm(dense.N, dense.N, 1, p.gram, x, 0, dst)
	return nil
}
