package prior

import (
	"context"
	"slices"

	"github.com/oed/oed/internal/num/hmatrix"
	"github.com/oed/oed/internal/sys/fault"
)

// Stationary returns the covariance of a kernel on a domain of m unknowns.
//
// On a [Grid] a product takes O(m log m) by FFT, and is exact to rounding. On any
// other domain it is exact up to 8,000 points. Beyond that Γ is a hierarchical
// matrix, whose relative error in the Frobenius norm is at most 10⁻⁸, or 10⁻⁶ for
// more than 50,000 points in three dimensions. Even then the product is exact for
// a block in which at most 4,096 rows are not zero, as in kriging.
func Stationary(ctx context.Context, d Domain, k Kernel) (Covariance, error) {
	if d == nil || d.Len() == 0 {
		return nil, fault.Key("domain", "a kernel needs a domain")
	}
	if err := k.Check(d.Dim()); err != nil {
		return nil, err
	}
	k.Length = slices.Clone(k.Length)
	s := stationary{d, k}
	if err := s.checkScale(); err != nil {
		return nil, err
	}
	if g, ok := d.(*Grid); ok {
		return newOnGrid(ctx, g, s)
	}
	return newOnPoints(ctx, s)
}

// stationary is what all covariances of a kernel have in common.
type stationary struct {
	domain Domain
	kernel Kernel
}

func (s stationary) Len() int { return s.domain.Len() }

func (s stationary) Diagonal() []float64 {
	return slices.Repeat([]float64{s.kernel.Variance + s.kernel.Nugget}, s.Len())
}

// checkScale refuses lengths so short that squared distances would overflow.
func (s stationary) checkScale() error {
	lo, hi := s.domain.Bounds()
	size := max(hi[0]-lo[0], hi[1]-lo[1], hi[2]-lo[2])
	if shortest := slices.Min(s.kernel.Length); !(size/shortest < 1e100) {
		return fault.Key("prior.length", "%g is too short for a domain that measures %g", shortest, size)
	}
	return nil
}

// scaled returns the positions in the space where the kernel is isotropic. They
// are taken from the domain's corner, so that map coordinates lose no digits.
func (s stationary) scaled() [][3]float64 {
	corner, _ := s.domain.Bounds()
	m, points := s.kernel.metric(), make([][3]float64, s.Len())
	for i := range points {
		at := s.domain.At(i)
		points[i] = m.scale(Point{at[0] - corner[0], at[1] - corner[1], at[2] - corner[2]})
	}
	return points
}

// entries returns the correlation between scaled positions.
func (s stationary) entries() hmatrix.Kernel {
	k := hmatrix.Kernel{Table: s.kernel.correlation().table(1)}
	if s.kernel.Family == Spherical {
		k.Kink = 1
	}
	return k
}
