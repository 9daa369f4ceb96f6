package gram

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/seed"
)

// A Precision is that of the products with Γ.
type Precision int

// Single precision keeps seven digits, in half the time and work space.
const (
	Double Precision = iota
	Single
)

// Quickest returns Single if Γ has such products.
func (s *System) Quickest() Precision {
	if c, ok := s.Covariance.(gridded); ok && c.Single() != nil {
		return Single
	}
	return Double
}

// At returns the system at a precision that is Double, or its Quickest.
func (s *System) At(p Precision) *System {
	if p == Double {
		return s
	}
	single := *s
	single.Covariance = s.Covariance.(gridded).Single()
	return &single
}

// Rounded returns the system in single precision if that changes no entry of K by much more
// than the limit, and otherwise s. Random sums of the rows show the rounding of each. An entry's
// goes as the geometric mean of those of its row and its column.
func (s *System) Rounded(ctx context.Context, limit float64) (*System, error) {
	if s.Quickest() == Double {
		return s, nil
	}
	systems, probes := []*System{s, s.At(Single)}, dense.New(s.N, Batch)
	Signs(probes, seed.Stream(0, "rounding", 0))
	images := []dense.Matrix{dense.New(s.N, Batch), dense.New(s.N, Batch)}
	if err := par.Limited(ctx, 2, s.Workers(), func(k int) error { return systems[k].Apply(ctx, images[k], probes) }); err != nil {
		return nil, err
	}
	gaps, squares := images[1], make([]float64, s.N)
	gaps.AddScaled(-1, images[0])
	for i := range squares {
		squares[i] = dense.Dot(gaps.Row(i), gaps.Row(i)) / float64(Batch*s.N)
	}
	if slices.Max(squares) <= limit*math.Sqrt(stat.Mean(squares, nil)) {
		return systems[1], nil
	}
	return s, nil
}

// Compressed returns the system with a quicker Jacobian of about that relative accuracy, or nil.
func (s *System) Compressed(ctx context.Context, accuracy float64) (*System, error) {
	jacobian, err := operator.Compress(ctx, s.jacobian, accuracy, memory.Limit()/8)
	if jacobian == nil {
		return nil, err
	}
	quick := *s
	quick.jacobian = jacobian
	return &quick, nil
}
