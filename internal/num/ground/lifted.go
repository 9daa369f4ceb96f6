package ground

import "github.com/oed/oed/prior"

// Lifted returns a domain that hangs from the surface with its unknowns at their
// elevations, as sites are. Without a surface it returns the domain itself.
func (s *Surface) Lifted(d prior.Domain) prior.Domain {
	if s == nil {
		return d
	}
	return lifted{d, s}
}

type lifted struct {
	prior.Domain
	surface *Surface
}

func (l lifted) At(i int) prior.Point { return l.surface.Lift(l.Domain.At(i)) }

func (l lifted) Bounds() (lo, hi prior.Point) {
	lo, hi = l.Domain.Bounds()
	low, high := l.surface.Span(lo[0], hi[0])
	lo[1], hi[1] = low-hi[1], high-lo[1]
	return lo, hi
}
