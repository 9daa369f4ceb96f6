package gram

import (
	"context"

	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/memory"
)

// A Precision is that of the products with Γ.
type Precision int

// Single precision keeps seven digits, in half the time and work space.
const (
	Double Precision = iota
	Single
)

// Quickest returns Single if Γ has such products and the grid is large.
func (s *System) Quickest() Precision {
	if c, ok := s.Covariance.(gridded); ok && s.M >= SweepCells && c.Single() != nil {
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
