package prior

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/memory"
)

// Sampler draws random fields with a given covariance. It is safe for concurrent
// use, with a generator for each goroutine.
type Sampler struct{ draw draw }

// A draw returns a new field.
type draw func(rng *rand.Rand) []float64

// NewSampler prepares to draw with a covariance that this package made.
//
// The fields have the covariance Γ to 10⁻⁸ of the variance, whatever the lengths,
// or to the digits that a [Dense] matrix was given in. They are exactly normal,
// except for more than 6,000 unknowns that are scattered, or [Joined], or a grid
// that is too costly to embed, as under a spherical kernel many times its size.
// There a field is the sum of some 4,000 random waves, which has the right
// covariance and is normal by the central limit theorem.
func NewSampler(ctx context.Context, c Covariance) (*Sampler, error) {
	source, ok := c.(interface {
		sampler(context.Context) (draw, error)
	})
	if !ok {
		return nil, fmt.Errorf("prior: cannot draw from a covariance of type %T, only from those of Stationary, Independent and Dense", c)
	}
	d, err := source.sampler(ctx)
	if err != nil {
		return nil, err
	}
	return &Sampler{d}, nil
}

// Draw returns a field with zero mean and covariance Γ.
func (s *Sampler) Draw(rng *rand.Rand) []float64 { return s.draw(rng) }

func normals(rng *rand.Rand, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = rng.NormFloat64()
	}
	return values
}

// Up to so many unknowns, a Cholesky factor is the quickest way to draw on a grid,
// and an affordable one anywhere.
const (
	mostFactoredCells = 1000
	mostFactored      = 6000
)

func (s stationary) sampler(ctx context.Context) (draw, error) {
	terms := s.kernel.terms()
	correlated := make([]draw, len(terms))
	for k, term := range terms {
		var err error
		if correlated[k], err = (stationary{s.domain, term}).correlated(ctx); err != nil {
			return nil, err
		}
	}
	return func(rng *rand.Rand) []float64 {
		field := correlated[0](rng)
		dense.Scale(field, math.Sqrt(s.kernel.Variance))
		for k, term := range terms[1:] {
			dense.Axpy(field, math.Sqrt(term.Variance), correlated[k+1](rng))
		}
		if s.kernel.Nugget > 0 {
			dense.Axpy(field, math.Sqrt(s.kernel.Nugget), normals(rng, len(field)))
		}
		return field
	}, nil
}

// correlated chooses how to draw fields of variance 1 with one structure.
func (s stationary) correlated(ctx context.Context) (draw, error) {
	if g, ok := s.domain.(*Grid); ok && g.Len() > mostFactoredCells {
		if e, err := newEmbedding(ctx, g, s.kernel); !errors.Is(err, errNoEmbedding) {
			return e.draw, err
		}
	}
	n, points := s.Len(), s.scaled()
	if n > mostFactored {
		w := newWaves(points, s.kernel)
		w.onGrid(s.domain)
		return w.draw, nil
	}
	if err := memory.Check("domain", fmt.Sprintf("drawing a field of %d unknowns", n), 16*float64(n*n)); err != nil {
		return nil, err
	}
	correlations := &explicit{matrix: dense.New(n, n)}
	s.kernel.entries().Fill(correlations.matrix, points, points)
	return correlations.sampler(ctx)
}
