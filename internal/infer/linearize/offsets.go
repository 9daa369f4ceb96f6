package linearize

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/kriging"
	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
)

// Measure returns a model's values for a field, with any offsets drawn from their
// prior, and those offsets in units of their standard deviations.
func Measure(ctx context.Context, forward physics.Model, field []float64, rng *rand.Rand) (values, drawn []float64, err error) {
	drawn = make([]float64, offsets.Count(forward))
	for i := range drawn {
		drawn[i] = rng.NormFloat64()
	}
	values, _, err = offsets.Linearize(ctx, forward, field, drawn)
	return values, drawn, err
}

// LastOffset returns the mean and the standard deviation, given the data, of an offset
// that every measurement shares and that is the model's last. Its prior is N(0, 1).
//
// Its precision is 1 + zᵀξ, where ξ solves the kriging system without it for its own
// column z. Unlike the variance, that has no cancellation.
func LastOffset(ctx context.Context, d posterior.Data, e *posterior.Estimate, seed uint64) (mean, std float64, err error) {
	whole, ok := e.Jacobian.(*offsets.Jacobian)
	if !ok {
		return 0, 1, nil
	}
	others, last := *whole, len(whole.Columns)-1
	others.Columns = whole.Columns[:last]
	system, err := gram.New(d.Prior, &others, d.NoiseStd)
	if err != nil {
		return 0, 0, err
	}
	solver, err := kriging.Automatic(ctx, system, seed)
	if err != nil {
		return 0, 0, err
	}
	z := slices.Clone(whole.Columns[last].Size)
	for i, noise := range d.NoiseStd {
		z[i] /= noise
	}
	system.Decorrelate(dense.Column(z))
	x, err := solver.Solve(ctx, dense.Column(z))
	if err != nil {
		return 0, 0, err
	}
	return whole.At[len(whole.At)-1], 1 / math.Sqrt(1+max(dense.Dot(z, x.Weights.Col(0)), 0)), nil
}
