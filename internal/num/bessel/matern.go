// Package bessel evaluates the Matérn correlation of any order ν > 0,
//
//	ρ(r) = 2^(1−ν)/Γ(ν) · z^ν K_ν(z),  z = √(2ν)·r.
//
// Its factors overflow for large ν or small z, so none is ever formed. The
// integral for the Bessel function K_ν, with them taken inside, is a mixture of
// Gaussian correlations of squared length e^t:
//
//	ρ(r) = ν^ν e^−ν/Γ(ν) · ∫ exp(−ν(e^t − 1 − t)) · exp(−r²/(2e^t)) dt.
//
// The integrand is analytic, positive and has one peak, so the trapezoid rule
// reaches rounding error in some tens of terms.
package bessel

import "math"

// Matern is the Matérn correlation of one order.
type Matern struct{ nu, norm float64 }

// NewMatern returns the correlation of order nu, which must be positive and finite.
func NewMatern(nu float64) Matern {
	// Beyond these bounds the correlation no longer changes in double precision.
	nu = min(max(nu, 1e-30), 1e30)
	if nu < 20 {
		return Matern{nu, math.Pow(nu, nu) * math.Exp(-nu) * nu / math.Gamma(nu+1)}
	}
	x := 1 / (nu * nu)
	stirling := (1.0/12 - x*(1.0/360-x*(1.0/1260-x*(1.0/1680-x/1188)))) / nu
	return Matern{nu, math.Sqrt(nu/(2*math.Pi)) * math.Exp(-stirling)}
}

// negligible is the share of a sum at which its terms stop.
const negligible = 1e-18

// At returns the correlation at the squared distance q = r².
func (m Matern) At(q float64) float64 {
	z := math.Sqrt(2*m.nu) * math.Sqrt(q)
	switch {
	case q == 0:
		return 1
	case z > 1e3 && q > 1e6:
		return 0
	case m.nu == 0.5:
		return math.Exp(-z)
	case m.nu == 1.5:
		return (1 + z) * math.Exp(-z)
	case m.nu == 2.5:
		return (1 + z + z*z/3) * math.Exp(-z)
	}
	return min(m.integrate(q, z), 1)
}

// integrate sums outwards from the peak, in steps that resolve it.
func (m Matern) integrate(q, z float64) float64 {
	curvature := math.Hypot(m.nu, z)
	peak, h := math.Log1p(q/(m.nu+curvature)), step(curvature)
	logHalf := math.Log(q) - math.Ln2
	var sum, lost float64
	for side, direction := range [2]float64{1, -1} {
		for i := float64(side); ; i++ {
			t := peak + direction*i*h
			term := math.Exp(-m.nu*excess(t) - quotient(q, logHalf, t))
			// Compensated, since a small order takes hundreds of equal terms.
			next := sum + term
			sum, lost = next, lost+(term-(next-sum))
			if term <= negligible*sum {
				break
			}
		}
	}
	return m.norm * h * (sum + lost)
}

// quotient returns q/(2e^t), given also log(q/2) for where e^−t would overflow.
func quotient(q, logHalf, t float64) float64 {
	if t < -600 {
		return math.Exp(logHalf - t)
	}
	return q / 2 * math.Exp(-t)
}

// step returns the spacing that integrates a peak of that curvature to rounding.
func step(curvature float64) float64 { return 1 / math.Sqrt(18+2.2*curvature) }

// excess returns e^t − 1 − t without cancellation.
func excess(t float64) float64 {
	if math.Abs(t) > 0.5 {
		return math.Expm1(t) - t
	}
	series := 1.0
	for k := 15.0; k > 2; k-- {
		series = 1 + series*t/k
	}
	return series * t * t / 2
}

// Gaussian is the correlation Weight · exp(−r²/(2·Length²)).
type Gaussian struct{ Weight, Length float64 }

// Mixture returns the Gaussians of at least the given length that are part of
// the correlation, longest first. What remains of it is a sum of shorter ones
// with positive weights, and so is positive definite too.
func (m Matern) Mixture(shortest float64) []Gaussian {
	// A term's tail is as hard to integrate as a peak of some more curvature.
	h, shortest := step(m.nu+4), max(shortest, 1e-100)
	weight := func(i float64) float64 { return m.norm * h * math.Exp(-m.nu*excess(i*h)) }
	top := 0.0
	for weight(top+1) > negligible {
		top++
	}
	var parts []Gaussian
	for i := top; weight(i) > negligible && math.Exp(i*h/2) >= shortest; i-- {
		parts = append(parts, Gaussian{weight(i), math.Exp(i * h / 2)})
	}
	return parts
}
