// Package bessel evaluates the Matérn correlation.
package bessel

import "math"

// Matern returns the Matérn correlation of order nu.
func Matern(nu float64) func(r float64) float64 {
	switch nu {
	case 0.5:
		return func(r float64) float64 { return math.Exp(-r) }
	case 1.5:
		return func(r float64) float64 { z := math.Sqrt(3) * r; return (1 + z) * math.Exp(-z) }
	case 2.5:
		return func(r float64) float64 { z := math.Sqrt(5) * r; return (1 + z + z*z/3) * math.Exp(-z) }
	}
	lg, _ := math.Lgamma(nu)
	return func(r float64) float64 {
		if r == 0 {
			return 1
		}
		z := math.Sqrt(2*nu) * r
		scale := (1-nu)*math.Ln2 - lg + nu*math.Log(z)
		sum := math.Exp(scale-z) / 2
		for t := 0.125; ; t += 0.125 {
			term := math.Exp(scale-z*math.Cosh(t)) * math.Cosh(nu*t)
			if sum += term; term <= 1e-18*sum {
				return sum / 8
			}
		}
	}
}
