package prior

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/sys/fault"
)

// Independent returns the diagonal covariance with the given standard
// deviations. An unknown with 0 is known exactly.
func Independent(std []float64) (Covariance, error) {
	if len(std) == 0 {
		return nil, fault.Key("prior.kernel", "an independent prior needs a standard deviation for each unknown, got none")
	}
	variance := make(diagonal, len(std))
	for i, s := range std {
		if variance[i] = s * s; s < 0 || !finite(variance[i]) {
			return nil, fault.Key("domain.file", "the standard deviation of unknown %d must be finite and not negative, got %g", i+1, s)
		}
	}
	return variance, nil
}

// A diagonal holds the variances of independent unknowns.
type diagonal []float64

func (d diagonal) Len() int { return len(d) }

func (d diagonal) Diagonal() []float64 { return slices.Clone(d) }

func (d diagonal) Apply(dst, x *mat.Dense) {
	to, from := blocks(len(d), dst, x)
	to.CopyFrom(from)
	to.ScaleRows(d)
}

func (d diagonal) sampler(context.Context) (draw, error) {
	return func(rng *rand.Rand) []float64 {
		field := normals(rng, len(d))
		for i, variance := range d {
			field[i] *= math.Sqrt(variance)
		}
		return field
	}, nil
}
