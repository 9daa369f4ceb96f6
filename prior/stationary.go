package prior

import (
	"context"
	"slices"

	"github.com/oed/oed/internal/num/covariogram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/hmatrix"
	"github.com/oed/oed/internal/sys/fault"
)

// Stationary returns the covariance of a kernel on a domain of m unknowns.
//
// On a [Grid] a product takes O(m log m) by FFT, and is exact to rounding. On any
// other domain it is exact up to 8,000 points. Beyond that Γ is a hierarchical
// matrix, or goes through a mesh. Its relative error in the Frobenius norm is at most
// 10⁻⁸, or 10⁻⁶ for more than 50,000 points in three dimensions. Even then the product
// is exact for a block in which at most 4,096 rows are not zero, as in kriging.
//
// On a [Joined] grid the covariances between cells and points are exact to 10⁻⁹ of
// the variance, and a product takes some three of those on the grid alone.
func Stationary(ctx context.Context, d Domain, k Kernel) (Covariance, error) {
	if d == nil || d.Len() == 0 {
		return nil, fault.Key("domain", "a kernel needs a domain")
	}
	if err := k.Check(d.Dim()); err != nil {
		return nil, err
	}
	s := stationary{d, k.clone()}
	if err := s.checkScale(); err != nil {
		return nil, err
	}
	c, err := s.kriged().covariance(ctx)
	if err != nil {
		return nil, err
	}
	return c, nil
}

// A spatial covariance gives its entries too. Package sampling reads it through
// these methods and those of kriged.
type spatial interface {
	Covariance
	Squares(ctx context.Context, weights []float64) ([]float64, error)
}

// kriged is a kernel on a domain with its entries.
type kriged struct {
	stationary
	sum *covariogram.Sum
}

func (s stationary) kriged() kriged {
	sum := &covariogram.Sum{Nugget: s.kernel.Nugget}
	sum.Origin, _ = s.domain.Bounds()
	for _, term := range s.kernel.terms() {
		sum.Terms = append(sum.Terms, term.correlation().term(term.metric(), term.Variance))
	}
	return kriged{s, sum}
}

// Domain returns the positions of the unknowns.
func (k kriged) Domain() Domain { return k.domain }

// Covariogram returns the entries of Γ as a function of the lag.
func (k kriged) Covariogram() *covariogram.Sum { return k.sum }

func (k kriged) on(d Domain) kriged { return kriged{stationary{d, k.kernel}, k.sum} }

func (k kriged) squared() kriged { return kriged{k.stationary, k.sum.Squared()} }

func (k kriged) places() covariogram.Places {
	return k.sum.Places(k.Len(), func(i int) [3]float64 { return k.domain.At(i) })
}

// covariance chooses how to multiply.
func (k kriged) covariance(ctx context.Context) (spatial, error) {
	switch d := k.domain.(type) {
	case *Grid:
		return newOnGrid(ctx, d, k)
	case *Joined:
		if len(d.extra.at) == 0 {
			return newOnGrid(ctx, d.grid, k.on(d.grid))
		}
		return newWithSites(ctx, k, d.grid)
	case *Points:
		if d.Len()-d.own > mostMerged {
			return newWithSites(ctx, k, listed{d, d.at[:d.own]})
		}
	}
	return newOnPoints(ctx, k)
}

// product returns Γ·x.
func product(c Covariance, x []float64) []float64 {
	y := dense.Column(slices.Clone(x))
	c.Apply(y.Mat(), y.Mat())
	return y.Data
}

// stationary is what all covariances of a kernel have in common.
type stationary struct {
	domain Domain
	kernel Kernel
}

func (s stationary) Len() int { return s.domain.Len() }

func (s stationary) Diagonal() []float64 {
	variance := s.kernel.Nugget
	for _, term := range s.kernel.terms() {
		variance += term.Variance
	}
	return slices.Repeat([]float64{variance}, s.Len())
}

// checkScale refuses lengths so short that squared distances would overflow.
func (s stationary) checkScale() error {
	lo, hi := s.domain.Bounds()
	size := max(hi[0]-lo[0], hi[1]-lo[1], hi[2]-lo[2])
	for _, term := range s.kernel.terms() {
		if shortest := slices.Min(term.Length); !(size/shortest < 1e100) {
			return fault.Key("prior.length", "%g is too short for a domain that measures %g", shortest, size)
		}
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
func (k Kernel) entries() hmatrix.Kernel {
	entries := hmatrix.Kernel{Table: k.correlation().table(1)}
	if k.Family == Spherical {
		entries.Kink = 1
	}
	return entries
}
