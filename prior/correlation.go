package prior

import (
	"math"

	"github.com/oed/oed/internal/num/bessel"
	"github.com/oed/oed/internal/num/covariogram"
	"github.com/oed/oed/internal/num/hmatrix"
	"github.com/oed/oed/internal/num/piecewise"
)

// A radial is a function of the squared scaled distance q = r², which falls to 0.
type radial func(q float64) float64

func (k Kernel) correlation() radial {
	switch k.Family {
	case Gaussian:
		return func(q float64) float64 { return math.Exp(-q / 2) }
	case Spherical:
		return spherical
	default:
		return k.matern().At
	}
}

func (k Kernel) matern() bessel.Matern {
	if k.Family == Exponential {
		return bessel.NewMatern(0.5)
	}
	return bessel.NewMatern(k.Nu)
}

func spherical(q float64) float64 {
	gap := max(1-math.Sqrt(q), 0)
	return gap * gap * (1.5 - gap/2)
}

// reach returns the least scaled distance at which f is at most level.
func (f radial) reach(level float64) float64 {
	lo, hi := 0.0, 1.0
	for f(hi*hi) > level {
		lo, hi = hi, 2*hi
	}
	for mid := (lo + hi) / 2; lo < mid && mid < hi; mid = (lo + hi) / 2 {
		if f(mid*mid) > level {
			lo = mid
		} else {
			hi = mid
		}
	}
	return hi
}

// table returns variance·f, to be evaluated in bulk. The spherical kernel needs
// no exception, since its kink at q = 1 lies between two pieces.
func (f radial) table(variance float64) *piecewise.Table {
	return piecewise.New(f, variance)
}

// A metric maps lags to the space in which a kernel is isotropic, with length 1.
type metric struct {
	cos, sin float64
	// tilt is the cosine and the sine by which the first axis then turns towards −z.
	tilt   [2]float64
	length Point
}

func (k Kernel) metric() metric {
	m := metric{cos: 1, tilt: [2]float64{1, 0}, length: Point{k.Length[0], k.Length[0], k.Length[0]}}
	copy(m.length[:], k.Length)
	switch angle := math.Mod(k.Angle, 180); {
	case k.Dip != 0 && m.length[0] != m.length[2]:
		m.sin, m.cos = math.Sincos(k.Angle * math.Pi / 180)
		m.tilt[1], m.tilt[0] = math.Sincos(k.Dip * math.Pi / 180)
	case angle == 0 || m.length[0] == m.length[1]:
	case math.Abs(angle) == 90:
		m.length[0], m.length[1] = m.length[1], m.length[0]
	default:
		m.sin, m.cos = math.Sincos(angle * math.Pi / 180)
	}
	return m
}

// rotated reports whether the kernel's axes differ from the domain's.
func (m metric) rotated() bool { return m.sin != 0 }

// tilted reports whether the kernel's third axis differs from z.
func (m metric) tilted() bool { return m.tilt[1] != 0 }

func (m metric) scale(lag Point) Point {
	along := m.cos*lag[0] + m.sin*lag[1]
	return Point{
		(m.tilt[0]*along - m.tilt[1]*lag[2]) / m.length[0],
		(m.cos*lag[1] - m.sin*lag[0]) / m.length[1],
		(m.tilt[1]*along + m.tilt[0]*lag[2]) / m.length[2],
	}
}

// extent returns the half-widths of the box around the lags of scaled distance 1.
func (m metric) extent() Point {
	along := math.Hypot(m.tilt[0]*m.length[0], m.tilt[1]*m.length[2])
	return Point{
		math.Hypot(m.cos*along, m.sin*m.length[1]),
		math.Hypot(m.sin*along, m.cos*m.length[1]),
		math.Hypot(m.tilt[1]*m.length[0], m.tilt[0]*m.length[2]),
	}
}

// term returns variance·f under a metric, to be evaluated in bulk.
func (f radial) term(m metric, variance float64) covariogram.Term {
	return covariogram.Term{
		Kernel: hmatrix.Kernel{Table: f.table(variance)},
		Scale:  func(lag [3]float64) [3]float64 { return m.scale(lag) },
	}
}
